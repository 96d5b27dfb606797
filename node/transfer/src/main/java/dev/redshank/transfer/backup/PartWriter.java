package dev.redshank.transfer.backup;

import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.RdbVisitor;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.store.Value;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.storage.Folder;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes the keys of some slots to one RDB file, in the oldest format that holds what the source can have. */
final class PartWriter implements RdbVisitor, AutoCloseable {
    private final Folder folder;
    private final String path;
    private final BitSet slots;
    private final AtomicReference<RdbVersion> needed;
    private final Progress progress;
    private final Folder.Upload upload;
    private final MessageDigest digest = Checksum.start();
    private final List<String> libraries = new ArrayList<>();
    private RdbVersion version = RdbVersion.REDIS_10;
    private @Nullable RdbWriter writer;
    private long keys;
    private long bytes;
    private boolean finished;

    /**
     * {@code needed} is shared with later attempts. It is set when a value needs a newer format than this
     * file has.
     */
    PartWriter(
            Folder folder,
            String path,
            long expectedBytes,
            BitSet slots,
            AtomicReference<RdbVersion> needed,
            Progress progress) {
        this.folder = folder;
        this.path = path;
        this.slots = slots;
        this.needed = needed;
        this.progress = progress;
        try {
            this.upload = folder.write(path, expectedBytes);
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    boolean wants(Value value) {
        return slots.get(value.key().slot());
    }

    @Override
    public void library(String code) {
        libraries.add(code);
    }

    @Override
    public void value(int database, Value value) throws IOException {
        if (!wants(value)) {
            return;
        }
        RdbWriter out = writer();
        if (!version.holds(value)) {
            needed.accumulateAndGet(
                    RdbVersion.toHold(value, RdbVersion.REDIS_12), BinaryOperator.maxBy(Comparator.naturalOrder()));
            throw new IOException("a value needs a newer file format");
        }
        out.save(database, value);
        while (out.isBehind()) {
            out.catchUp();
        }
        keys++;
        progress.addKeys(1);
    }

    BackupManifest.Part finish(ShardSnapshot from) {
        writer().end();
        try {
            upload.commit();
        } catch (IOException e) {
            throw cannotWrite(e);
        }
        finished = true;
        return new BackupManifest.Part(
                path.substring(path.lastIndexOf('/') + 1),
                BackupManifest.Part.ranges(slots),
                keys,
                bytes,
                Checksum.finish(digest),
                from.node().toString(),
                from.isFromReplica());
    }

    @Override
    public void close() {
        upload.close();
        if (writer != null) {
            writer.close();
        }
        if (!finished) {
            progress.addKeys(-keys);
            progress.addBytes(-bytes);
        }
    }

    /** Creates the writer at the first key, when the format and the function libraries are known. */
    private RdbWriter writer() {
        if (writer == null) {
            Decoder decoder = Decoder.ofThisThread();
            if (needed.get() == RdbVersion.REDIS_14) {
                version = RdbVersion.REDIS_14;
            } else if (RdbVersion.isValkey(decoder.version())) {
                version = RdbVersion.VALKEY_80;
            } else if (decoder.version() > RdbVersion.REDIS_12.number()) {
                version = RdbVersion.REDIS_14;
            } else {
                version = decoder.version() == RdbVersion.REDIS_12.number() ? RdbVersion.REDIS_12 : needed.get();
            }
            writer = decoder.newWriter(version, this::write);
            writer.begin(new RdbMetadata(Map.of(), libraries));
        }
        return writer;
    }

    private void write(Slice chunk) {
        int step = 64 * 1024;
        try {
            for (int at = 0; at < chunk.length(); at += step) {
                byte[] piece =
                        chunk.part(at, Math.min(step, chunk.length() - at)).toByteArray();
                digest.update(piece);
                upload.write(piece);
            }
        } catch (IOException e) {
            throw cannotWrite(e);
        }
        bytes += chunk.length();
        progress.addBytes(chunk.length());
    }

    private TransferException cannotWrite(IOException cause) {
        return new TransferException("cannot write " + folder.locate(path), cause);
    }
}
