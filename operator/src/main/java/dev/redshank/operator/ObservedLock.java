package dev.redshank.operator;

import dev.redshank.operator.time.OperatorClock;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaderElectionRecord;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.Lock;
import java.time.Duration;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** A lock whose age is counted on this process's monotonic clock, from when it was seen to change, whatever time its holder wrote. */
final class ObservedLock implements Lock {
    private final Lock lock;
    private final OperatorClock clock;
    private @Nullable LeaderElectionRecord seen;
    private Duration seenAt = Duration.ZERO;

    ObservedLock(Lock lock, OperatorClock clock) {
        this.lock = lock;
        this.clock = clock;
    }

    @Override
    public synchronized @Nullable LeaderElectionRecord get(KubernetesClient client) {
        LeaderElectionRecord record = lock.get(client);
        if (record == null) {
            return null;
        }
        if (!record.equals(seen)) {
            seen = record;
            seenAt = clock.monotonic();
        }
        return record.toBuilder()
                .renewTime(clock.instant().minus(clock.since(seenAt)).atZone(ZoneOffset.UTC))
                .build();
    }

    @Override
    public void create(KubernetesClient client, LeaderElectionRecord record) {
        lock.create(client, record);
    }

    @Override
    public void update(KubernetesClient client, LeaderElectionRecord record) {
        lock.update(client, record);
    }

    @Override
    public String identity() {
        return lock.identity();
    }

    @Override
    public String describe() {
        return lock.describe();
    }
}
