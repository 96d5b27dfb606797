package dev.redshank.feature.admin;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ConfigCommandsTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void getMatchesPatternsInAnyCase() {
        play(rig.start(), """
                CONFIG GET MAXMEMORY-POL* maxmemory-policy -> [maxmemory-policy, noeviction]
                CONFIG GET nope -> []
                """);
    }

    @Test
    void setChangesAllOfItsDirectivesOrNone() {
        play(rig.start(), """
                CONFIG SET maxmemory 1gb hz 20
                CONFIG SET hz 30 maxmemory lots -> (error) ERR CONFIG SET failed (possibly related to argument 'maxmemory')...
                CONFIG GET hz -> [hz, "20"]
                CONFIG GET maxmemory -> [maxmemory, "1073741824"]
                """);
    }

    @Test
    void setRefusesWhatItCannotChange() {
        play(rig.start(), """
                CONFIG SET nope 1 -> (error) ERR Unknown option or number of arguments for CONFIG SET - 'nope'
                CONFIG SET hz 1 hz -> (error) ERR syntax error
                CONFIG SET hz 1 HZ 2 -> (error) ERR CONFIG SET failed ... - duplicate parameter
                CONFIG SET databases 1 -> (error) ERR CONFIG SET failed ... - can't set immutable config
                CONFIG SET dbfilename x -> (error) ERR CONFIG SET failed ... - can't set protected config
                """);
    }

    @Test
    void rewriteKeepsCommentsAndItsValuesSurviveARestart() {
        RigNode node = rig.start("# why", "hz 20");
        node.client().run("CONFIG SET hz 30 shutdown-on-sigterm 'now nosave'", "CONFIG REWRITE");
        assertThat(node.read(RigNode.CONFIG_FILE)).contains("# why").doesNotContain("hz 20");
        assertThat(node.restart().client().list("CONFIG GET hz shutdown-on-sigterm"))
                .containsExactly("hz", "30", "shutdown-on-sigterm", "nosave now");
    }

    @Test
    void resetstatClearsTheCounters() {
        play(rig.start(), """
                GET k
                CONFIG RESETSTAT
                INFO stats -> ...keyspace_misses:0...
                """);
    }

    @Test
    void anInvalidValueOfAStartUpDirectiveIsRefusedAsInvalid() {
        play(rig.start(), """
                CONFIG SET databases 2 -> (error) ERR CONFIG SET failed...can't set immutable config
                CONFIG SET databases 0 -> (error) ERR CONFIG SET failed...must be between 1 and...
                """);
    }
}
