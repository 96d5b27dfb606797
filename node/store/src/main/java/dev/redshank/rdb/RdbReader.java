package dev.redshank.rdb;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.resp.QuotedWords;
import dev.redshank.store.Database;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Prefetcher;
import dev.redshank.store.Value;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Loads one RDB file into a keyspace. Keys whose time has passed are loaded too: only a primary may drop them. */
public final class RdbReader {
    private static final Pattern MAGIC = Pattern.compile("REDIS(\\d{4})|VALKEY(\\d{3})");
    private static final int MAGIC_BYTES = 9;
    private static final int FIRST_CHECKSUMMED_VERSION = 5;
    private static final int MAX_AUX_FIELDS = 256;
    private static final int MAX_AUX_BYTES = 4096;
    private static final long MAX_LIBRARY_BYTES = 64L * 1024 * 1024;
    private static final int BATCH_BYTES = 64 * 1024;
    private static final int MAX_NAMED_SKIPS = 100;
    private static final int MAX_SHOWN_KEY_BYTES = 200;
    /** No type of value has a byte this high. */
    private static final int FIRST_OPCODE = 200;

    private static final int ABSENT = -1;

    private final RdbInput in;
    private final Keyspace keyspace;
    private final @Nullable RdbVisitor visitor;
    private final Map<String, String> aux = new HashMap<>();
    private final List<String> libraries = new ArrayList<>();
    private final List<Value> batch = new ArrayList<>();
    private final Prefetcher prefetcher = new Prefetcher();
    /** The number of keys that the file announces for each database. */
    private final long[] expectedKeys;

    private final List<String> firstSkipped = new ArrayList<>();
    private long skippedKeys;
    private long libraryBytes;
    private int selected;

    // These three come in records of their own, before the key that they belong to.
    private long expiresAt = Database.NO_EXPIRY;
    private long idleSeconds = ABSENT;
    private int frequency = ABSENT;

    private RdbReader(RdbInput in, Keyspace keyspace, @Nullable RdbVisitor visitor) {
        this.in = in;
        this.keyspace = keyspace;
        this.visitor = visitor;
        this.expectedKeys = new long[keyspace.databases().size()];
    }

    /** Reads up to and including the checksum. A failure's message gives the offset. */
    public static RdbMetadata load(RdbInput in, Keyspace keyspace) throws IOException {
        return read(in, keyspace, null);
    }

    /** Like {@link #load}, but only shows each value to the visitor. The keyspace lends its memory and stays empty. */
    public static RdbMetadata scan(RdbInput in, Keyspace keyspace, RdbVisitor visitor) throws IOException {
        return read(in, keyspace, visitor);
    }

    private static RdbMetadata read(RdbInput in, Keyspace keyspace, @Nullable RdbVisitor visitor) throws IOException {
        RdbReader reader = new RdbReader(in, keyspace, visitor);
        try (Buffer key = new Buffer(keyspace.storage().allocator())) {
            reader.readMagic();
            while (reader.readBatch(key)) {}
            reader.verifyChecksum();
        } catch (CorruptDataException | EOFException e) {
            throw new CorruptDataException("at offset " + in.offset() + ": " + e.getMessage());
        }
        return new RdbMetadata(
                reader.aux, reader.libraries, new RdbMetadata.SkippedKeys(reader.skippedKeys, reader.firstSkipped));
    }

    private void readMagic() throws IOException {
        String start = in.take(MAGIC_BYTES).toString();
        Matcher magic = MAGIC.matcher(start);
        if (!magic.matches()) {
            throw new CorruptDataException(
                    start.startsWith("VCS")
                            ? "Valkey has compressed the whole file; save it again without that option"
                            : "it does not start like an RDB file");
        }
        int version = Integer.parseInt(Objects.requireNonNullElse(magic.group(1), magic.group(2)));
        if (version == 0) {
            throw new CorruptDataException("its format is version 0");
        }
        in.setVersion(version);
    }

    /**
     * Reads and installs a batch of keys, so that their table cells can be prefetched. Returns false after the last
     * record.
     */
    private boolean readBatch(Buffer key) throws IOException {
        long scope = keyspace.openScope();
        try {
            long end = in.offset() + BATCH_BYTES;
            boolean more = true;
            while (more && batch.size() < Prefetcher.MAX_KEYS && in.offset() < end) {
                int opcode = in.readByte();
                more = opcode != Opcode.END;
                if (more) {
                    readRecord(opcode, key);
                }
            }
            installBatch();
            return more;
        } finally {
            keyspace.closeScope(scope);
        }
    }

    private void installBatch() throws IOException {
        if (visitor != null) {
            for (Value value : batch) {
                visitor.value(selected, value);
            }
            batch.clear();
            return;
        }
        Database database = keyspace.database(selected);
        for (int i = 0; i < batch.size(); i++) {
            prefetcher.add(database, batch.get(i).key());
        }
        prefetcher.runForInserts();
        for (int i = 0; i < batch.size(); i++) {
            if (!database.installIfAbsent(batch.get(i), expectedKeys[selected])) {
                throw new CorruptDataException(
                        "the key " + shown(batch.get(i).key()) + " appears twice in database " + database.index());
            }
        }
        batch.clear();
    }

    private void readRecord(int opcode, Buffer key) throws IOException {
        switch (opcode) {
            // A time before 1970 becomes 0, which has also passed, so that it cannot be taken for NO_EXPIRY.
            case Opcode.EXPIRY_MS -> expiresAt = Math.max(0, in.fixedLong());
            case Opcode.EXPIRY_SECONDS -> expiresAt = Math.max(0, in.take(4).getInt(0) * 1000L);
            case Opcode.IDLE -> idleSeconds = in.length();
            case Opcode.FREQUENCY -> frequency = in.readByte();
            case Opcode.SELECT -> select(in.count());
            case Opcode.RESIZE_HINT -> readSizeHint();
            case Opcode.SLOT_INFO -> skipLengths(3);
            case Opcode.AUX -> readAux();
            case Opcode.FUNCTION -> readLibrary();
            case Opcode.MODULE_AUX -> ForeignValues.skipModuleAux(in);
            case Opcode.NEVER_EVICT -> {}
            case Opcode.PRERELEASE_FUNCTION ->
                throw new CorruptDataException("it holds functions in the format of a Redis 7.0 release candidate");
            case Opcode.SLOT_IMPORT -> skipSlotImport();
            default -> readKey(opcode, key);
        }
    }

    private void select(int index) throws IOException {
        if (visitor == null && index >= keyspace.databases().size()) {
            throw new CorruptDataException("it holds database " + index + ", and this node has only "
                    + keyspace.databases().size()
                    + " (see the directive databases or, in cluster mode, cluster-databases)");
        }
        installBatch();
        selected = index;
    }

    /**
     * Skips Valkey's record of a slot import for a visitor, which picks its slots itself. A node refuses the file,
     * because it would serve the half-imported slots.
     */
    private void skipSlotImport() throws IOException {
        if (!RdbVersion.isValkey(in.version())) {
            throw new CorruptDataException("a module has attached data to a key, and Redshank has no modules");
        }
        if (visitor == null) {
            throw new CorruptDataException("it was saved in the middle of a slot import; save again when that ends");
        }
        in.string();
        for (int ranges = in.count(); ranges > 0; ranges--) {
            skipLengths(2);
        }
    }

    private void readSizeHint() throws IOException {
        long keys = in.length();
        skipLengths(1);
        if (selected < expectedKeys.length) {
            expectedKeys[selected] = Math.max(0, keys);
        }
    }

    private void skipLengths(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            in.length();
        }
    }

    /** Reads an aux field. Those that this node uses are few and short, so any beyond the limits are dropped. */
    private void readAux() throws IOException {
        Slice name = in.heldString();
        Slice value = in.string();
        if (aux.size() < MAX_AUX_FIELDS && name.length() <= MAX_AUX_BYTES && value.length() <= MAX_AUX_BYTES) {
            aux.put(name.toString(), value.toString());
        }
    }

    private void readLibrary() throws IOException {
        Slice code = in.string();
        libraryBytes += code.length() + 64L;
        if (libraryBytes > MAX_LIBRARY_BYTES) {
            throw new CorruptDataException("its function libraries are larger than " + MAX_LIBRARY_BYTES + " bytes");
        }
        libraries.add(code.toString());
        if (visitor != null) {
            visitor.library(libraries.getLast());
        }
    }

    private void readKey(int typeByte, Buffer keyBuffer) throws IOException {
        if (typeByte >= FIRST_OPCODE) {
            throw new CorruptDataException(
                    "it has a record of kind " + typeByte + " of format " + in.version() + ", which Redshank lacks");
        }
        keyBuffer.clear();
        Slice key = keyBuffer.append(in.string()).contents();
        in.countKey();
        try {
            readValue(typeByte, key);
        } catch (CorruptDataException | EOFException e) {
            throw new CorruptDataException("the key " + shown(key) + ": " + e.getMessage());
        }
        expiresAt = Database.NO_EXPIRY;
        idleSeconds = ABSENT;
        frequency = ABSENT;
        int delayMicros = keyspace.storage().settings().keyLoadDelayMicros.get();
        if (delayMicros > 0) {
            Clock clock = keyspace.storage().clock();
            long endNanos = clock.advance() + delayMicros * 1000L;
            while (clock.advance() < endNanos) {
                in.serveMeanwhile((endNanos - clock.nanos()) / 1_000_000);
            }
        }
    }

    private void readValue(int typeByte, Slice key) throws IOException {
        ValueCodec codec = Codecs.find(typeByte, in, keyspace);
        if (codec == null) {
            leaveOut(typeByte, key);
            return;
        }
        Value value = codec.read(typeByte, in, keyspace, key);
        if (value != null) {
            addToBatch(value);
        }
    }

    private void leaveOut(int typeByte, Slice key) throws IOException {
        String type = ForeignValues.readTypeName(typeByte, in);
        String fault = "it has " + type + ", which Redshank lacks";
        if (!ForeignValues.canSkip(typeByte, in)) {
            throw new CorruptDataException(fault + " and cannot skip");
        }
        String description = "the key " + shown(key) + " of " + type;
        if (visitor == null ? !keyspace.storage().settings().skipUnknownTypes.get() : !visitor.leavesOut(description)) {
            throw new CorruptDataException(fault + ". "
                    + (visitor == null
                            ? "The directive rdb-skip-unknown-types"
                            : "For restore and import, --skip-unknown-types")
                    + " leaves such keys out");
        }
        ForeignValues.skip(typeByte, in);
        if (skippedKeys++ < MAX_NAMED_SKIPS) {
            firstSkipped.add(description);
        }
    }

    private static String shown(Slice key) {
        return QuotedWords.quote(
                key.part(0, Math.min(key.length(), MAX_SHOWN_KEY_BYTES)).toString());
    }

    private void addToBatch(Value value) {
        value.setExpiry(expiresAt);
        if (idleSeconds >= 0) {
            keyspace.accessClock().setIdleSeconds(value, idleSeconds);
        }
        if (frequency >= 0) {
            keyspace.accessClock().setFrequency(value, frequency);
        }
        batch.add(value);
    }

    private void verifyChecksum() throws IOException {
        if (in.version() >= FIRST_CHECKSUMMED_VERSION) {
            long computed = in.checksum();
            long stored = in.fixedLong();
            if (stored != 0 && stored != computed) {
                throw new CorruptDataException("its checksum does not match its contents");
            }
        }
    }
}
