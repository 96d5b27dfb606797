package dev.redshank.operator.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class OperatorHealthTest {
    private Instant now = Instant.EPOCH;
    private boolean watchesWork = true;
    private final OperatorHealth health = new OperatorHealth(() -> now);

    @Test
    void aStandbyIsReadyOnceItHasReadTheLease() {
        assertThat(health.whyNotLive()).isEmpty();
        assertThat(health.whyNotReady()).contains("starting");
        health.standBy();
        assertThat(health.whyNotReady()).isEmpty();
        assertThat(health.isLeading()).isFalse();
    }

    @Test
    void aBrokenWatchEndsReadinessAtOnceAndLivenessOnlyIfItLasts() {
        health.lead(() -> watchesWork);
        watchesWork = false;
        assertThat(health.whyNotReady()).isPresent();
        now = now.plusSeconds(299);
        assertThat(health.whyNotLive()).isEmpty();
        now = now.plusSeconds(2);
        assertThat(health.whyNotLive()).isPresent();
        watchesWork = true;
        assertThat(health.whyNotLive()).isEmpty();
        assertThat(health.whyNotReady()).isEmpty();
    }
}
