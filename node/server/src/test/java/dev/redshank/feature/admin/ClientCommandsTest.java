package dev.redshank.feature.admin;

import static dev.redshank.rig.Following.startReplica;
import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Following;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClientCommandsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aConnectionIsDescribedByItsNameLibraryAndState() {
        play(rig.start(), """
                CLIENT GETNAME -> nil
                CLIENT SETNAME me
                CLIENT GETNAME -> me
                CLIENT SETINFO LIB-NAME lib
                CLIENT SETINFO LIB-VER 1.0
                CLIENT NO-EVICT ON
                CLIENT NO-TOUCH ON
                SELECT 3
                CLIENT INFO -> "id=... name=me ...flags=eT ...db=3 ...cmd=client|info user=default redir=-1 resp=2 lib-name=lib lib-ver=1.0..."
                CLIENT NO-EVICT OFF
                CLIENT INFO -> ... flags=T ...
                """);
    }

    @Test
    void listSelectsByTypeOrId() {
        play(rig.start(), """
                a: CLIENT ID -> $a
                b: CLIENT ID -> $b
                a: SUBSCRIBE c
                b: WATCH k
                b: MULTI
                b: PING
                SET k v
                CLIENT LIST TYPE pubsub -> "id=$a ... flags=P ... sub=1 psub=0 ssub=0 ..."
                CLIENT LIST ID $b 999 -> "id=$b ... flags=xd ... multi=1 ..."
                CLIENT LIST -> ...cmd=client|list...
                """);
    }

    @Test
    void replicationLinksAreListedByTheirRoles() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        assertThat(primary.client().text("CLIENT LIST TYPE slave"))
                .contains("flags=S ")
                .hasLineCount(1);
        assertThat(replica.client().text("CLIENT LIST TYPE primary"))
                .contains("flags=M ", "user=(superuser)")
                .hasLineCount(1);
        assertThat(primary.info("connected_clients")).isEqualTo("1");
        assertThat(replica.client().map("HELLO")).containsEntry("role", "replica");
    }

    @Test
    void killClosesTheConnectionsThatMatchEveryFilter() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all
                a: AUTH u x
                b: CLIENT ID -> $b
                c: SUBSCRIBE c
                CLIENT KILL USER u TYPE pubsub -> 0
                CLIENT KILL USER u -> 1
                a: -> (closed)
                CLIENT KILL ID $b -> 1
                b: -> (closed)
                CLIENT KILL LADDR 127.0.0.1:1 -> 0
                CLIENT KILL TYPE normal SKIPME yes -> 0
                d: CLIENT KILL TYPE normal SKIPME no -> 2
                d: -> (closed)
                """);
    }

    @Test
    void killFindsAConnectionByItsAddress() {
        RigNode node = rig.start();
        RigClient victim = node.connect();
        String address = victim.text("CLIENT INFO").replaceAll("(?s).* addr=(\\S+).*", "$1");
        assertThat(node.call("CLIENT KILL " + address)).isEqualTo("OK");
        victim.awaitClosed();
        assertThat(node.client().error("CLIENT KILL " + address)).isEqualTo("ERR No such client");
        assertThat(node.call("CLIENT KILL ADDR " + address)).isEqualTo(0L);
    }

    @Test
    void repliesCanBeSkippedOrTurnedOff() {
        play(rig.start(), """
                CLIENT REPLY SKIP -> (no reply)
                INCR n -> (no reply)
                INCR n -> 2
                CLIENT REPLY OFF -> (no reply)
                CLIENT REPLY SKIP -> (no reply)
                INCR n -> (no reply)
                CLIENT REPLY ON -> OK
                """);
    }

    @Test
    void unblockEndsABlockingCommandWithATimeoutOrAnError() {
        play(rig.start(), """
                a: CLIENT ID -> $a
                CLIENT UNBLOCK $a -> 0
                a: BLPOP k 0 -> (no reply)
                CLIENT LIST ID $a -> ... flags=b ...
                INFO clients -> ...blocked_clients:1...total_blocking_keys:1...
                CLIENT UNBLOCK $a TIMEOUT -> 1
                a: -> nil
                a: BLPOP k 0 -> (no reply)
                CLIENT UNBLOCK $a ERROR -> 1
                a: -> (error) UNBLOCKED client unblocked via CLIENT UNBLOCK
                """);
    }

    @Test
    void aWritePauseHoldsWritesUntilUnpauseAndCannotBeShortened() {
        play(rig.start(), """
                CLIENT PAUSE 100000 WRITE
                CLIENT PAUSE 1 WRITE
                a: SET k v -> (no reply)
                GET k -> nil
                CLIENT UNPAUSE
                a: -> OK
                """);
    }

    @Test
    void aFullPauseHoldsEveryCommandUntilItsTimeIsUp() {
        play(rig.start(), """
                CLIENT PAUSE 300 ALL
                a: PING -> (no reply)
                a: -> PONG
                """);
    }

    @Test
    void badArgumentsAreRefused() {
        play(rig.start(), """
                CLIENT SETNAME "a b" -> (error) ERR Client names cannot contain spaces, newlines or special characters.
                CLIENT SETINFO lib-name "\\xff" -> (error) ERR lib-name cannot contain spaces, newlines or special characters.
                CLIENT SETINFO colour x -> (error) ERR Unrecognized option 'colour'
                CLIENT LIST TYPE x -> (error) ERR Unknown client type 'x'
                CLIENT LIST ID x -> (error) ERR Invalid client ID
                CLIENT LIST x -> (error) ERR syntax error
                CLIENT KILL ID 0 -> (error) ERR client-id should be greater than 0
                CLIENT KILL USER x -> (error) ERR No such user 'x'
                CLIENT KILL SKIPME x -> (error) ERR syntax error
                CLIENT KILL x y -> (error) ERR syntax error
                CLIENT REPLY x -> (error) ERR syntax error
                CLIENT NO-EVICT x -> (error) ERR syntax error
                CLIENT UNBLOCK 1 x -> (error) ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR
                CLIENT UNBLOCK 1 x y -> (error) ERR unknown subcommand or wrong number of arguments for 'UNBLOCK'...
                CLIENT PAUSE 1 x -> (error) ERR CLIENT PAUSE mode must be WRITE or ALL
                CLIENT PAUSE 1 x y -> (error) ERR unknown subcommand or wrong number of arguments for 'PAUSE'...
                """);
    }

    @Test
    void aClientMustPassEveryFilter() {
        play(rig.start(), """
                a: CLIENT SETNAME worker
                (3000 ms pass)
                b: CLIENT SETNAME worker
                b: SELECT 2
                c: SELECT 2
                CLIENT KILL NAME worker NOT-DB 0 MAXAGE 2 -> 0
                CLIENT KILL NAME worker IDLE 2 -> 1
                a: -> (closed)
                CLIENT KILL DB 2 NOT-NAME worker -> 1
                c: -> (closed)
                b: PING
                CLIENT KILL NOT-IDLE 1 -> (error) ERR syntax error
                """);
    }

    @Test
    void aReplicaRedirectsOnlyAClientThatCanFollow() {
        RigNode primary = rig.start();
        RigNode replica = rig.start("replicaof 127.0.0.1 " + primary.port());
        Following.awaitCaughtUp(rig, replica, primary);

        play(replica, """
                SET k v -> (error) READONLY ...
                CLIENT CAPA redirect
                GET k -> (error) REDIRECT 127.0.0.1:PORT
                READONLY
                GET k -> nil
                SET k v -> (error) REDIRECT 127.0.0.1:PORT
                """.replace("PORT", Integer.toString(primary.port())));
    }
}
