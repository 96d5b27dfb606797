package dev.redshank.transfer.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.config.Config;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.Opcode;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbReader;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.RdbVisitor;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.store.Keyspace;
import dev.redshank.store.KeyspaceListener;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.StoreSettings;
import dev.redshank.store.Value;
import dev.redshank.type.builtin.BuiltInTypes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the node's RDB code, with memory for one value at a time. That code is single-threaded, so each thread has its
 * own decoder.
 */
public final class Decoder {
    private static final ThreadLocal<Decoder> OWN = ThreadLocal.withInitial(Decoder::new);

    /** The result of a scan. {@code extraBytes} were taken from the source beyond the file's end. */
    public record Scanned(RdbMetadata metadata, int extraBytes) {}

    private final Keyspace keyspace;
    private final Buffer scratch;
    private @Nullable RdbInput current;

    private Decoder() {
        OffHeapStorage storage = OffHeapStorage.of(
                BuiltInTypes.ALL,
                new SlabAllocator(),
                new StoreSettings(new Config()),
                Clock.system(),
                new SplittableRandom());
        keyspace = new Keyspace(storage, false, KeyspaceListener.NONE, _ -> {});
        scratch = new Buffer(storage.allocator());
    }

    public static Decoder ofThisThread() {
        return OWN.get();
    }

    /** Copies bytes to Latin-1 text, without the limit that the node puts on copies to its heap. */
    public static String text(Slice bytes) {
        byte[] copy = new byte[bytes.length()];
        bytes.copyTo(0, copy, 0, copy.length);
        return new String(copy, ISO_8859_1);
    }

    /** Reads one RDB file. */
    public Scanned scan(ByteSource source, RdbVisitor visitor) throws IOException {
        ByteSource freeing = buffer -> {
            keyspace.reclaimer().drain();
            return source.readInto(buffer);
        };
        try (RdbInput in = new RdbInput(freeing, keyspace.storage().allocator(), Long.MAX_VALUE)) {
            current = in;
            return new Scanned(
                    RdbReader.scan(in, keyspace, visitor), in.leftover().length());
        } finally {
            keyspace.reclaimer().drain();
        }
    }

    /** The RDB version of the file that is being scanned, or was scanned last. */
    public int version() {
        return Objects.requireNonNull(current).version();
    }

    public RdbWriter newWriter(RdbVersion version, Consumer<Slice> chunks) {
        return new RdbWriter(keyspace, version, true, true, chunks);
    }

    /** The payload for RESTORE. */
    public String dump(Value value, RdbVersion versionForFieldExpiry) {
        scratch.clear();
        Dump.write(value, scratch, false, versionForFieldExpiry);
        return text(scratch.contents());
    }

    /** The source of each library in a payload of FUNCTION RESTORE. */
    public List<String> libraries(String payload) throws IOException {
        List<String> libraries = new ArrayList<>();
        if (!Dump.hasValidFooter(hold(payload))) {
            throw new CorruptDataException("its version or checksum is wrong");
        }
        try (RdbInput in = Dump.open(scratch.contents(), keyspace.storage().allocator(), Long.MAX_VALUE)) {
            while (!in.atEnd()) {
                if (in.readByte() != Opcode.FUNCTION) {
                    throw new CorruptDataException("it holds something other than functions");
                }
                libraries.add(text(in.string()));
            }
        }
        return libraries;
    }

    public int slot(String key) {
        return hold(key).slot();
    }

    private Slice hold(String bytes) {
        scratch.clear();
        return scratch.append(bytes).contents();
    }
}
