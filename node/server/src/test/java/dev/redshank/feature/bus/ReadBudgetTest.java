package dev.redshank.feature.bus;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadBudgetTest {
    private final ReadBudget budget = new ReadBudget(1000);
    private final Set<String> paused = new HashSet<>();
    private final ReadBudget.Account first = open("first");
    private final ReadBudget.Account second = open("second");

    @Test
    void linksWithQueuedMessagesPauseWhileTheSumIsOverTheLimit() {
        first.queued(600);
        assertThat(paused).isEmpty();

        second.queued(600);
        assertThat(paused).containsOnly("first", "second");

        first.handled(600);
        assertThat(paused).isEmpty();
    }

    @Test
    void theOldestUnfinishedPacketMayAlwaysEnd() {
        first.setPacketBytes(1200);
        second.setPacketBytes(1200);
        assertThat(paused).containsOnly("second");

        first.close();
        assertThat(paused).isEmpty();
    }

    @Test
    void aLinkWithManySmallMessagesPausesAlone() {
        IntStream.range(0, 256).forEach(_ -> first.queued(1));
        second.queued(1);
        assertThat(paused).containsOnly("first");

        first.handled(1);
        assertThat(paused).isEmpty();
    }

    private ReadBudget.Account open(String name) {
        return budget.open(pauses -> {
            boolean _ = pauses ? paused.add(name) : paused.remove(name);
        });
    }
}
