package dev.redshank.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class ShardFailoverTest {
    private Duration now = Duration.ZERO;

    @Test
    void givesUpAtTheFirstPollAfterTwentySeconds() {
        ShardFailover failover = new ShardFailover(() -> now.toNanos());

        assertThatThrownBy(() -> failover.awaitPromotion("demo-0-1", () -> {
                    now = now.plusSeconds(10);
                    return false;
                }))
                .hasMessageStartingWith("demo-0-1 has not been promoted after 20 seconds");
        assertThat(now).hasSeconds(30);
    }
}
