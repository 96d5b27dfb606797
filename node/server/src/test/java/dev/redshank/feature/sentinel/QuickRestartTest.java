package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.configure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.simulation.sentinel.Deployment;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A primary that is back before the sentinels miss it. */
class QuickRestartTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 3, 2, 1);
    private final RigNode primary = deployment.servers().getFirst();
    private final RigNode replica = deployment.servers().getLast();

    /** The hellos move the replication offset, although they change no data. */
    @Test
    void keepsItsReplicaIfItHasLostNoWrite() {
        configure(primary, "appendonly yes", "appendfsync always");
        deployment.start();
        primary.client().run("SET k v");
        rig.advance(3000);

        primary.cutPower();
        deployment.start();

        assertThat(deployment.promotions()).isZero();
        assertThat(primary.client().run("APPEND k w").number("WAIT 1 1000")).isEqualTo(1);
        assertThat(replica.call("GET k")).isEqualTo("vw");
    }
}
