package dev.redshank.feature.admin;

import static dev.redshank.rig.Transcript.play;

import dev.redshank.rig.Rig;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ConnectionCommandsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void pingEchoAndQuitAnswer() {
        play(rig.start(), """
                PING -> PONG
                PING x -> x
                PING x y -> (error) ERR wrong number of arguments for 'ping' command
                ECHO x -> x
                a: QUIT -> OK
                a: -> (closed)
                """);
    }

    @Test
    void helloChoosesTheProtocol() {
        play(rig.start(), """
                HELLO -> [server, redis, version, ..., proto, 2, id, ..., mode, standalone, role, master, modules, []]
                HELLO 3 -> {...proto: 3, ...server: redis, ...}
                HELLO -> {...}
                HELLO 2 -> [...]
                HELLO 4 -> (error) NOPROTO unsupported protocol version
                HELLO x -> (error) ERR Protocol version is not an integer or out of range
                HELLO 3 AUTH u -> (error) ERR Syntax error in HELLO option 'AUTH'
                HELLO 3 SETNAME -> (error) ERR Syntax error in HELLO option 'SETNAME'
                """);
    }

    @Test
    void helloLogsInAndNamesTheConnectionOrDoesNeither() {
        play(rig.start("requirepass p"), """
                HELLO 3 -> (error) NOAUTH HELLO must be called with the client already authenticated...
                HELLO 3 SETNAME no AUTH default wrong -> (error) WRONGPASS ...
                AUTH p
                CLIENT INFO -> ... name= ...resp=2...
                a: HELLO 3 AUTH default p SETNAME me
                a: CLIENT INFO -> ... name=me ...resp=3...
                """);
    }

    @Test
    void resetPutsTheConnectionBackAsItBegan() {
        play(rig.start(), """
                HELLO 3 SETNAME me
                SELECT 1
                CLIENT TRACKING ON
                CLIENT NO-EVICT ON
                MULTI
                RESET -> RESET
                CLIENT INFO -> ... name= ...flags=N ...db=0 ...redir=-1 resp=2...
                """);
    }
}
