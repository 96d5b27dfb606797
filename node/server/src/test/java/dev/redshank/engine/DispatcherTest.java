package dev.redshank.engine;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class DispatcherTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void anUnknownCommandOrAWrongCountIsNamed() {
        transcript.check("""
                NOSUCH a b -> (error) ERR unknown command 'NOSUCH', with args beginning with: 'a' 'b'
                "" -> (error) ERR unknown command '', with args beginning with:
                GET -> (error) ERR wrong number of arguments for 'get' command
                gEt k -> nil
                CONFIG -> (error) ERR wrong number of arguments for 'config' command
                CONFIG NOSUCH -> (error) ERR unknown subcommand 'NOSUCH'. Try CONFIG HELP.
                CONFIG GET -> (error) ERR wrong number of arguments for 'config|get' command
                """);
    }

    @Test
    void clientReplySkipsOneReplyOrAll() {
        transcript.check("""
                CLIENT REPLY SKIP -> (no reply)
                INCR n -> (no reply)
                INCR n -> 2
                CLIENT REPLY OFF -> (no reply)
                INCR n -> (no reply)
                BLPOP q 0.01 -> (no reply)
                (200 ms pass)
                CLIENT REPLY ON -> OK
                GET n -> "3"
                """);
    }

    @Test
    void aRequestThatLooksLikeHttpClosesTheConnection() {
        transcript.check("""
                a: POST / HTTP/1.1 -> (closed)
                b: Host: localhost -> (closed)
                PING -> PONG
                """);
    }

    @Test
    void aClientThatDoesNotTouchLeavesTheAccessCountAlone() {
        transcript.check("""
                CONFIG SET maxmemory-policy allkeys-lfu
                SET k v
                CLIENT NO-TOUCH ON
                GET k
                OBJECT FREQ k -> 5
                TOUCH k
                OBJECT FREQ k -> 6
                """);
    }

    @Test
    void quitAnswersAndCloses() {
        transcript.check("""
                QUIT -> OK
                -> (closed)
                """);
    }

    @Test
    void aMessageFollowsTheReplyOfTheCommandThatCausedIt() {
        transcript.check("""
                HELLO 3
                SUBSCRIBE c
                MULTI
                PUBLISH c m
                PING
                EXEC -> [1, PONG]
                -> [message, c, m]
                """);
    }
}
