package dev.redshank.commands.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.RigClient;
import dev.redshank.rig.Transcript;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ScanCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                MSET one 1 two 2
                RPUSH three a
                """);
    }

    @Test
    void keysAreFilteredByPatternAndType() {
        transcript.check("""
                KEYS t* -> (any order) [three, two]
                KEYS [n-p]?e -> [one]
                SCAN 0 MATCH o* COUNT 1000 -> ["0", [one]]
                SCAN 0 TYPE LIST COUNT 1000 -> ["0", [three]]
                """);
    }

    @Test
    void keysThatAreDueAreNeverListed() {
        transcript.check("""
                DEBUG SET-ACTIVE-EXPIRE 0
                PEXPIRE one 20
                PEXPIRE two 20
                (50 ms pass)
                KEYS * -> [three]
                SCAN 0 COUNT 1000 -> ["0", [three]]
                PEXPIRE three 20
                (50 ms pass)
                RANDOMKEY -> nil
                """);
    }

    @Test
    void randomkeyEndsWhenExpiredKeysCannotBeDeleted() {
        transcript.check("""
                DEL one two
                RANDOMKEY -> three
                PEXPIRE three 50
                CLIENT PAUSE 10000 WRITE
                (100 ms pass)
                RANDOMKEY -> three
                """);
    }

    @Test
    void badRequestsAreRefused() {
        transcript.check("""
                SCAN x -> (error) ERR invalid cursor
                SCAN 0 COUNT 0 -> (error) ERR syntax error
                SCAN 0 MATCH -> (error) ERR syntax error
                SCAN 0 NOVALUES -> (error) ERR syntax error
                """);
    }

    @Test
    void aScanReturnsEveryKeyThatStaysWhileTheTableGrows() {
        RigClient client = transcript.client();
        transcript.check("MSET k{1..400}");
        List<Object> before = client.list("KEYS *");
        List<Object> seen = new ArrayList<>();
        Object cursor = "0";
        for (int page = 0; page == 0 || !cursor.equals("0"); page++) {
            List<Object> reply = client.list("SCAN " + cursor + " COUNT 20");
            cursor = reply.getFirst();
            seen.addAll((List<?>) reply.getLast());
            if (page < 3) {
                transcript.check("MSET new" + page + ":{1..600}");
            }
        }
        assertThat(seen).containsAll(before);
    }
}
