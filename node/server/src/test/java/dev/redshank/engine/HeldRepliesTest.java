package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class HeldRepliesTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void repliesLeaveInOrderOnceBothLogsHaveReachedThem() {
        HeldReplies held = new HeldReplies();
        assertThat(held.release(5, 10, 0, reached(0, 0))).isZero();
        assertThat(held.release(12, 20, 7, reached(0, 0))).isZero();
        assertThat(held.release(12, 20, 7, reached(20, 6))).isEqualTo(5);
        assertThat(held.waitsBeyond(6)).isTrue();
        assertThat(held.waitsBeyond(7)).isFalse();
        assertThat(held.release(7, 20, 7, reached(20, 7))).isEqualTo(7);
        assertThat(held.isEmpty()).isTrue();
    }

    @Test
    void aReadWaitsForTheDiskOnlyBehindAWriteOfItsOwnClient() {
        RigNode node = rig.start("appendonly yes");
        node.setDisk(RigNode.DiskState.STALLED);
        RigClient writer = node.connect().send("SET k v").send("PING");
        assertThat(writer.isSilentFor(100)).isTrue();
        assertThat(node.call("PING")).isEqualTo("PONG");
        node.setDisk(RigNode.DiskState.WORKING);
        assertThat(writer.receive()).isEqualTo("OK");
        assertThat(writer.receive()).isEqualTo("PONG");
    }

    @Test
    void aFullDiskFailsTheWriterAndReleasesTheReaders() {
        RigNode node = rig.start("appendonly yes", "appendfsync always");
        RigClient writer = node.connect();
        RigClient reader = node.connect();
        node.setDisk(RigNode.DiskState.STALLED);
        writer.send("SET k v");
        assertThat(reader.send("GET other").isSilentFor(50)).isTrue();
        node.setDisk(RigNode.DiskState.FULL);
        writer.awaitClosed();
        assertThat(writer.takeRaw()).startsWith("-MISCONF ");
        assertThat(reader.receive()).isNull();
    }

    @Test
    void inDurableModeAStallEndsOnlyTheConnectionsThatSawUncommittedData() {
        RigNode primary = rig.start("sync-replicas 1", "sync-replicas-timeout 500");
        RigNode replica = rig.start("replicaof 127.0.0.1 " + primary.port());
        rig.await("durable mode", () -> "OK".equals(primary.call("SET k old")));
        replica.freeze(true);
        RigClient writer = primary.connect().send("SET k new");
        RigClient reader = primary.connect().send("GET k");
        RigClient other = primary.connect().run("PING");
        writer.awaitClosed();
        reader.awaitClosed();
        assertThat(List.of(writer.takeRaw(), reader.takeRaw())).allMatch(reply -> reply.startsWith("-UNCERTAIN "));
        assertThat(other.call("PING")).isEqualTo("PONG");
    }

    @Test
    void aConnectionWithAHeldReplyCannotBecomeAReplica() {
        RigNode node = rig.start("appendonly yes");
        node.setDisk(RigNode.DiskState.STALLED);
        RigClient client = node.connect().send("SET k v").send("PSYNC ? -1");
        rig.advance(50);
        client.send("PSYNC ? -1");
        rig.advance(50);
        node.setDisk(RigNode.DiskState.WORKING);
        rig.advance(50);
        assertThat(client.takeRaw())
                .isEqualTo("+OK\r\n" + "-ERR SYNC and PSYNC are invalid with pending output\r\n".repeat(2));
    }

    private static ReplyBarrier reached(long position, long offset) {
        return new ReplyBarrier(0, position, 0, offset);
    }
}
