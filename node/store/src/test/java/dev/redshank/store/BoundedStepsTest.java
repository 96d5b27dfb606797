package dev.redshank.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/** However many collections go at once, one step frees only a few of them. */
class BoundedStepsTest {
    private static final int SETS = 100;
    private static final int MEMBERS = 200;

    @Test
    void inMassExpiry() {
        try (StoreRig rig = new StoreRig(false)) {
            fill(rig);
            rig.advanceMs(2);
            assertSmallSteps(rig, new ActiveExpiry(rig.keyspace)::step);
        }
    }

    @Test
    void afterAFlush() {
        try (StoreRig rig = new StoreRig(false)) {
            fill(rig);
            rig.database.flush(true);
            assertSmallSteps(rig, rig.keyspace.reclaimer()::step);
        }
    }

    private static void fill(StoreRig rig) {
        for (int i = 0; i < SETS; i++) {
            rig.with("set" + i, key -> {
                SetValue set = SetValue.create(rig.database.create(key, SetType.DEFINITION, 0));
                for (int member = 0; member < MEMBERS; member++) {
                    set.add(rig.keyspace.storage().scratch().copy("m" + member));
                }
                set.value().setExpiry(rig.nowMs() + 1);
                return set;
            });
        }
    }

    private static void assertSmallSteps(StoreRig rig, BooleanSupplier step) {
        long full = rig.allocator.usedBytes();
        for (boolean more = true; more; ) {
            long before = rig.allocator.usedBytes();
            more = step.getAsBoolean();
            assertThat(before - rig.allocator.usedBytes()).isLessThan(full / 10);
        }
        assertThat(rig.allocator.usedBytes()).isLessThan(full / 100);
    }
}
