package dev.redshank.feature.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.disk.MemoryDisk;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cuts the power at every step of a node's file work, and starts the node from what is left. */
class PowerCutTest {
    private static final int ROUNDS = 6;

    private record Sample(MemoryDisk disk, long promised) {}

    @AutoClose
    private final Rig rig = new Rig();

    private final List<Sample> samples = new ArrayList<>();

    /** The counter's value that the node has promised to keep so far. */
    private long promised;

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void anAofThatIsBeingRewrittenKeepsEveryAcknowledgedWrite(String rdbPreamble) {
        RigNode node = startSampled("appendonly yes", "appendfsync always", "aof-use-rdb-preamble " + rdbPreamble);
        for (int round = 0; round < ROUNDS; round++) {
            node.client().run("BGREWRITEAOF");
            do {
                promised = node.client().number("INCR counter");
            } while ("1".equals(node.info("aof_rewrite_in_progress")));
        }
        checkSamples(node);
    }

    @Test
    void anAofKeepsWhatWaitAofHasConfirmed() {
        RigNode node = startSampled("appendonly yes", "appendfsync everysec");
        for (int round = 0; round < ROUNDS; round++) {
            node.client().run("INCR counter", "BGREWRITEAOF");
            long counter = node.client().number("INCR counter");
            node.client().run("WAITAOF 1 0 0");
            promised = counter;
            rig.await("the rewrite", () -> "0".equals(node.info("aof_rewrite_in_progress")));
        }
        checkSamples(node);
    }

    @Test
    void anRdbFileThatIsBeingReplacedKeepsTheLastSave() {
        RigNode node = startSampled();
        for (int round = 0; round < ROUNDS; round++) {
            long counter = node.client().number("INCR counter");
            node.client().run("SAVE");
            promised = counter;
        }
        checkSamples(node);
    }

    private RigNode startSampled(String... directives) {
        RigNode node = rig.create(directives);
        node.sampleDisk(disk -> samples.add(new Sample(disk, promised)));
        return node.start();
    }

    private void checkSamples(RigNode node) {
        assertThat(samples).hasSizeGreaterThan(ROUNDS);
        for (Sample sample : List.copyOf(samples)) {
            assertThat(node.restartOn(sample.disk()).client().number("INCRBY counter 0"))
                    .isGreaterThanOrEqualTo(sample.promised());
        }
    }
}
