package dev.redshank.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbReader;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.RdbWriter;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Snapshot;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** An RDB file. Whatever loads is then used by commands of every type, and must survive being written and read again. */
final class RdbTarget implements Target {
    private static final String EXERCISE = """
            COPY k c
            MEMORY USAGE k SAMPLES 0
            PFCOUNT k
            LRANGE k 0 -1
            LINSERT k BEFORE a b
            LREM k -1 a
            LTRIM k 1 -2
            SORT k ALPHA
            SADD k 5 z
            SPOP k 2
            HGETALL k
            HRANDFIELD k -3 WITHVALUES
            HPEXPIRE k 100000 FIELDS 1 b
            HDEL k a
            ZRANGE k +inf -inf BYSCORE REV WITHSCORES
            ZINCRBY k 1 a
            ZREMRANGEBYRANK k 1 2
            XINFO STREAM k FULL
            XREVRANGE k + -
            XADD k MAXLEN 2 * a 1
            XREADGROUP GROUP g c STREAMS k >
            XAUTOCLAIM k g d 0 0
            XGROUP DELCONSUMER k g c""";

    /** Encodings that only older servers write: a zipmap, and ziplists as a list, a sorted set and a hash. */
    private static final List<String> OLD_VALUES = List.of(
            "09016b07" + "0101610100" + "62ff",
            "0a016b10" + "100000000d0000000200" + "00016103f2ff",
            "0c016b10" + "100000000d0000000200" + "00016103f2ff",
            "0d016b10" + "100000000d0000000200" + "00016103f2ff");

    private final FuzzedNode node = new FuzzedNode();
    private final Keyspace keyspace = node.node().keyspace();

    @Override
    public void accept(byte[] input) {
        load(input);
        node.run(EXERCISE);
        byte[] written = save(RdbVersion.REDIS_12, true);
        node.reset();
        assertThat(load(written)).as("why the node's own file was refused").isEmpty();
        node.reset();
    }

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (String sample : FuzzedNode.SAMPLES) {
            node.run(sample + "\nEXPIREAT k 4000000000");
            seeds.add(save(RdbVersion.REDIS_12, false));
            seeds.add(save(keyspace.hasExpiringFields() ? RdbVersion.VALKEY_80 : RdbVersion.REDIS_10, false));
            node.reset();
        }
        OLD_VALUES.forEach(value -> seeds.add(HexFormat.of().parseHex("524544495330303034" + value + "ff")));
        return seeds;
    }

    /** Returns the reason for a refusal. */
    private Optional<String> load(byte[] file) {
        Iterator<byte[]> once = List.of(file).iterator();
        ByteSource source =
                buffer -> once.hasNext() && !buffer.append(once.next()).isEmpty();
        try (RdbInput in = new RdbInput(source, keyspace.storage().allocator(), Long.MAX_VALUE)) {
            RdbReader.load(in, keyspace);
            return Optional.empty();
        } catch (IOException refusal) {
            return Optional.of(refusal.getMessage());
        }
    }

    private byte[] save(RdbVersion version, boolean checksummed) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        long scope = keyspace.openScope();
        try (RdbWriter writer =
                new RdbWriter(keyspace, version, true, checksummed, chunk -> file.writeBytes(chunk.toByteArray()))) {
            writer.begin(RdbMetadata.NONE);
            Snapshot snapshot = new Snapshot(keyspace, writer);
            while (snapshot.step()) {}
            writer.end();
        }
        keyspace.closeScope(scope);
        return file.toByteArray();
    }
}
