package dev.redshank.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A node on the checking allocator that fails on an internal error, and on memory that outlives a flush. */
final class FuzzedNode {
    /** Commands that make a small and a large value of each type. */
    static final List<String> SAMPLES = List.of(
            "SET k 12345",
            "SET k " + "text".repeat(30),
            "PFADD k a b c",
            "RPUSH k a 1 -5000 70000",
            "RPUSH k a b c d e f g h 1 2 3",
            "SADD k 1 2 70000",
            "SADD k a b 1",
            "SADD k a b c d e f",
            "HSET k a 1 b x",
            "HSET k a 1 b 2 c 3 d 4 e 5\nHPEXPIREAT k 4000000000000 FIELDS 2 a c",
            "HSET k a 1 b x\nHPEXPIREAT k 4000000000000 FIELDS 1 a",
            "ZADD k 1 a 2.5 b",
            "ZADD k 1 a 2 b 2 c inf d -1 e",
            "GEOADD k 13.3 38.1 a 15 37.5 b",
            "XADD k 1-1 a 1\nXADD k 1-2 a 2\nXADD k 2-0 b 1 c 2\nXADD k 3-0 a 1\nXDEL k 1-2\nXGROUP CREATE k g 0\nXREADGROUP GROUP g c COUNT 2 STREAMS k >");

    /** They reach outside the node, change it for later inputs, or run for as long as they are told to. */
    private static final List<String> HIDDEN = List.of(
            "acl",
            "config",
            "eval",
            "eval_ro",
            "script",
            "function",
            "migrate",
            "replicaof",
            "slaveof",
            "failover",
            "sync",
            "psync",
            "shutdown",
            "save",
            "bgsave",
            "bgrewriteaof",
            "client",
            "pfselftest");

    /** A turn takes a few microseconds, so this is time for every command that does not wait. */
    private static final long SETTLE_MS = 2;

    private final Rig rig = new Rig();
    private final List<RigClient> clients = new ArrayList<>();
    private final RigNode node;
    private final long emptyBytes;

    FuzzedNode() {
        Stream<String> limits = Stream.of(
                "enable-debug-command no",
                "databases 2",
                "proto-max-bulk-len 1mb",
                "client-output-buffer-limit normal 1mb 0 0",
                "list-max-listpack-size 4",
                "set-max-listpack-entries 4",
                "hash-max-listpack-entries 4",
                "zset-max-listpack-entries 4",
                "stream-node-max-entries 3");
        Stream<String> hidden = HIDDEN.stream().map(name -> "rename-command " + name + " ''");
        node = rig.start(Stream.concat(limits, hidden).toArray(String[]::new));
        emptyBytes = usedBytes();
    }

    RigNode node() {
        return node;
    }

    /** Sends the pieces on one new connection. */
    void send(byte[]... pieces) {
        RigClient client = node.connect();
        clients.add(client);
        for (byte[] piece : pieces) {
            client.sendBytes(piece);
            rig.advance(SETTLE_MS);
        }
    }

    void run(String inlineCommands) {
        send((inlineCommands + "\n").getBytes(ISO_8859_1));
    }

    void reset() {
        disconnectAll();
        run("FLUSHALL SYNC");
        disconnectAll();
        assertThat(usedBytes()).as("bytes in use after a flush").isEqualTo(emptyBytes);
    }

    private void disconnectAll() {
        clients.forEach(RigClient::close);
        clients.clear();
        rig.advance(SETTLE_MS);
    }

    private long usedBytes() {
        return node.keyspace().storage().allocator().usedBytes();
    }
}
