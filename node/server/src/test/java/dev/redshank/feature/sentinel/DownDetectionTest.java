package dev.redshank.feature.sentinel;

import static dev.redshank.simulation.sentinel.Deployment.configure;
import static dev.redshank.simulation.sentinel.Deployment.saw;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import dev.redshank.simulation.sentinel.Deployment;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** When the sentinels take a server to be down. */
class DownDetectionTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final Deployment deployment = new Deployment(rig, 3, 2, 1);
    private final RigNode primary = deployment.servers().getFirst();
    private final RigNode replica = deployment.servers().getLast();
    private final RigNode first = deployment.sentinels().getFirst();

    @Test
    void aPausedSentinelWatchesWithoutActingUntilTiltEnds() {
        deployment.start();
        first.freeze(true);
        primary.freeze(true);
        deployment.sentinels().subList(1, 3).forEach(RigNode::crash);
        rig.advance(5000);
        int logged = first.log().size();

        first.freeze(false);
        rig.await("the end of TILT", () -> saw(first, "+sdown master"));

        assertThat(first.log().stream().skip(logged)).startsWith("+tilt #tilt mode entered", "-tilt #tilt mode exited");
    }

    @Test
    void aLoadingPrimaryIsUpUnlessItHasRebootedAndTakesTooLong() {
        deployment.configureSentinels("sentinel master-reboot-down-after-period main 2000");
        // A hundred keys at 100 ms each take ten seconds to load.
        configure(primary, "key-load-delay 100000");
        primary.start().client().run("DEBUG POPULATE 100", "SAVE");
        primary.crash();
        // The sentinels first meet the primary during its load, so to them this start is no reboot.
        deployment.sentinels().forEach(deployment::start);
        long startMs = rig.unixMs();
        primary.start();
        assertThat(rig.unixMs() - startMs).isGreaterThanOrEqualTo(10_000);
        deployment.start();
        assertThat(deployment.anySaw("+sdown")).isFalse();

        primary.restart();

        assertThat(saw(first, "+reboot master")).isTrue();
        assertThat(deployment.promotions()).isEqualTo(1);
    }

    @Test
    void killsTheScriptOfAServerThatStaysBusy() {
        configure(replica, "busy-reply-threshold 1");
        deployment.start();
        RigClient script = replica.connect().send("EVAL 'while true do end' 0");
        // Without this the test would never end if no sentinel killed the script.
        RigClient lastResort = replica.connect();
        rig.after(5000, () -> lastResort.send("SCRIPT KILL"));
        hurryWhileBusy();

        assertThat(((ErrorLine) script.receive()).text()).contains("Script killed");
        assertThat(((ErrorLine) lastResort.receive()).text()).startsWith("NOTBUSY");
        assertThat(deployment.anySaw("+sdown slave")).isTrue();
        assertThat(deployment.anySaw("-sdown slave")).isTrue();
    }

    /** A script burns real time for each step of the rig, so most of the simulated time passes between its steps. */
    private void hurryWhileBusy() {
        rig.after(1, () -> {
            if (replica.isBusy()) {
                rig.advance(200);
                hurryWhileBusy();
            }
        });
    }
}
