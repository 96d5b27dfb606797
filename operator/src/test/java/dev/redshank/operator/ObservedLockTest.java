package dev.redshank.operator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.reconcile.FakeClock;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.Lock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;

class ObservedLockTest {
    private final FakeClock clock = new FakeClock();
    private ZonedDateTime written = Instant.EPOCH.atZone(ZoneOffset.UTC);

    private final Lock lock = new ObservedLock(
            new LeaseLock("namespace", "name", "us") {
                @Override
                public synchronized LeaderElectionRecord get(KubernetesClient client) {
                    return new LeaderElectionRecord("them", Duration.ofSeconds(25), written, written, 0);
                }
            },
            clock);

    @Test
    void aLeaseIsAsOldAsItsLastChangeWhateverClockItsHolderHas() {
        assertThat(age()).isZero();
        clock.sleep(Duration.ofSeconds(7));
        clock.jumpWallClock(Duration.ofHours(1));
        assertThat(age()).hasSeconds(7);

        written = written.plusYears(100);

        assertThat(age()).isZero();
    }

    private Duration age() {
        return Duration.between(lock.get(null).getRenewTime().toInstant(), clock.instant());
    }
}
