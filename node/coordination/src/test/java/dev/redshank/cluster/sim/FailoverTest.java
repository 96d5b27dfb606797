package dev.redshank.cluster.sim;

import static dev.redshank.cluster.sim.Simulation.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.bus.MessageType;
import dev.redshank.cluster.failover.ManualFailover;
import dev.redshank.cluster.protocol.ClusterAdmin;
import dev.redshank.cluster.topology.BusLink;
import dev.redshank.cluster.topology.LinkEnd;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailoverTest {
    private final Simulation sim = Simulation.cluster(1, 3, 1);
    private final SimNode primary = sim.node(0);
    private final SimNode replica = sim.node(3);

    @Test
    void aCrashedPrimaryIsReplacedWithoutWaitingForTheTimeout() {
        primary.kill();
        assertThat(sim.runUntil(replica::isPrimary)).isLessThan(TIMEOUT_MS / 10);
        primary.start();
        sim.converge();
        assertThat(primary.isReplicaOf(replica)).isTrue();
    }

    @Test
    void withoutFastFailoverACrashTakesTheTimeout() {
        sim.nodes.forEach(node -> node.settings.fastFailover = false);
        primary.kill();
        assertThat(sim.runUntil(replica::isPrimary)).isBetween(TIMEOUT_MS, TIMEOUT_MS + 400);
    }

    @Test
    void anIsolatedPrimaryStopsServingAndComesBackAsAReplica() {
        sim.network.isolate(primary);
        assertThat(sim.runUntil(() -> !primary.isOk())).isLessThan(2 * TIMEOUT_MS);
        sim.runUntil(replica::isPrimary);
        sim.network.heal();
        sim.runUntil(primary::isOk);
        assertThat(primary.isReplicaOf(replica)).isTrue();
    }

    @Test
    void aPrimaryThatRestartsEmptyGivesWayToItsReplica() {
        sim.nodes.forEach(node -> node.settings.fastFailover = false);
        primary.process.data.slotsWithKeys.set(5);
        sim.run(200);
        primary.kill();
        primary.start();
        sim.converge();
        assertThat(primary.isReplicaOf(replica)).isTrue();
        assertThat(primary.process.data.keyCount(5)).isOne();
    }

    @Test
    void theOnlyPrimaryGivesWayTooEvenAfterALongAbsence() {
        Simulation single = Simulation.cluster(2, 1, 1);
        single.node(1).settings.maxDataAgeMs = TIMEOUT_MS;
        single.node(0).process.data.slotsWithKeys.set(5);
        single.run(200);
        single.node(0).kill();
        single.run(5 * TIMEOUT_MS);
        single.node(0).startElsewhere();
        single.converge();
        assertThat(single.node(1).isPrimary()).isTrue();
        assertThat(single.node(1).process.data.keyCount(5)).isOne();
    }

    @Test
    void aRestartedPrimaryServesAgainWhenItsReplicaIsGone() {
        replica.kill();
        primary.kill();
        primary.start();
        assertThat(sim.runUntil(primary::isOk)).isBetween(TIMEOUT_MS, 2 * TIMEOUT_MS);
    }

    @Test
    void aRestartedPrimaryWaitsLongerForAReplicaThatIsLoading() {
        replica.kill();
        replica.loading = true;
        primary.kill();
        primary.start();
        sim.run(10 * TIMEOUT_MS);
        assertThat(primary.process.protocol.isRecovering()).isTrue();
        sim.runUntil(primary::isOk);
    }

    @Test
    void aRestartedPrimaryDoesNotCountItsOwnStallAsWaiting() {
        Simulation single = Simulation.cluster(2, 1, 1);
        single.node(0).kill();
        single.node(0).start();
        single.nodes.forEach(node -> node.process.pause());
        single.run(2 * TIMEOUT_MS);
        single.node(0).process.resume();
        single.run(TIMEOUT_MS / 4);

        assertThat(single.node(0).process.protocol.isRecovering()).isTrue();
        single.node(1).process.resume();
        single.runUntil(single.node(1)::isPrimary);
    }

    /** No way means that packets vanish. */
    @ParameterizedTest
    @CsvSource({", false", "BROKEN, false", "BROKEN, true", "END_OF_STREAM, true"})
    void aPartitionLeavesOnePrimaryServing(LinkEnd way, boolean onBothSides) {
        for (int seed = 0; seed < 8; seed++) {
            Simulation cluster = Simulation.cluster(seed, 3, 1);
            SimNode old = cluster.node(0);
            SimNode successor = cluster.node(3);
            // Without replicas the other primaries are not suspected at once, which would stop this one as a side
            // effect.
            cluster.nodes.subList(4, 6).forEach(SimNode::kill);
            cluster.run(2 * TIMEOUT_MS + cluster.random.nextLong(TIMEOUT_MS));
            cluster.network.isolate(old);
            for (SimNode other :
                    way == null ? List.<SimNode>of() : List.of(successor, cluster.node(1), cluster.node(2))) {
                cluster.network.reject(other, old, way);
                if (onBothSides) {
                    cluster.network.reject(old, other, way);
                }
            }

            int bothServeMs = 0;
            for (int ms = 0; ms < 3 * TIMEOUT_MS; ms += 10) {
                cluster.run(10);
                bothServeMs += old.isOk() && successor.isPrimary() && successor.isOk() ? 10 : 0;
            }

            assertThat(successor.isPrimary()).isTrue();
            assertThat(bothServeMs).as("seed %d", seed).isZero();
        }
    }

    @Test
    void aPrimaryThatIsCutOffStaysStoppedOnceItSuspectsItsReplica() {
        sim.nodes.subList(4, 6).forEach(SimNode::kill);
        sim.network.reject(primary, replica, LinkEnd.BROKEN);
        sim.runUntil(() -> primary.viewOf(replica).isSuspected());

        sim.nodes.subList(1, 3).forEach(voter -> sim.network.reject(primary, voter, LinkEnd.BROKEN));

        assertThat(sim.runUntil(() -> !primary.isOk())).isLessThan(200);
    }

    @Test
    void aDeposedPrimaryIsNotElectedBeforeItHasItsSuccessorsData() {
        primary.syncStalled = true;
        sim.network.isolate(primary);
        sim.runUntil(replica::isPrimary);
        sim.network.heal();
        sim.runUntil(() -> primary.isReplicaOf(replica));

        replica.process.pause();
        sim.run(5 * TIMEOUT_MS);

        assertThat(primary.viewOf(replica).isFailed()).isTrue();
        assertThat(primary.isPrimary()).isFalse();
    }

    @Test
    void aManualFailoverDoesNotCompareOffsetsOfDifferentHistories() {
        primary.syncStalled = true;
        sim.network.isolate(primary);
        primary.process.data.offset += 1_000_000;
        sim.runUntil(replica::isPrimary);
        sim.network.heal();
        sim.runUntil(() -> primary.isReplicaOf(replica)
                && primary.viewOf(replica).contact().isConnected());

        primary.admin(admin -> admin.failover(ManualFailover.Mode.PLAIN));
        sim.run(5 * TIMEOUT_MS);

        assertThat(primary.isPrimary()).isFalse();
    }

    @Test
    void aReplicaInTheMiddleOfAFullSyncIsNotElected() {
        replica.syncStalled = true;
        replica.process.data.awaitsFullSync = true;
        primary.kill();
        sim.run(5 * TIMEOUT_MS);

        assertThat(replica.viewOf(primary).isFailed()).isTrue();
        assertThat(replica.isPrimary()).isFalse();
    }

    @Test
    void aReplicaThatRestartsWithAnotherShardsFileIsNotElected() {
        SimNode other = sim.node(1);
        replica.save();
        replica.admin(admin -> admin.replicate(other.id()));
        sim.node(4).kill();
        sim.run(TIMEOUT_MS);
        replica.kill();
        other.kill();
        replica.start();
        sim.run(10 * TIMEOUT_MS);

        assertThat(replica.viewOf(other).isFailed()).isTrue();
        assertThat(replica.isPrimary()).isFalse();
    }

    @Test
    void aFrozenPrimaryTakesNoWriteWhenItWakes() {
        primary.process.pause();
        assertThat(sim.runUntil(replica::isPrimary)).isLessThan(2 * TIMEOUT_MS);
        assertThat(primary.isOk()).isFalse();
        primary.process.resume();
        sim.converge();
        assertThat(primary.isReplicaOf(replica)).isTrue();
    }

    @Test
    void aReplicaThatNeverSyncedIsNotPromoted() {
        SimNode other = sim.node(1);
        replica.syncStalled = true;
        replica.admin(admin -> admin.replicate(other.id()));
        sim.node(4).kill();
        sim.run(TIMEOUT_MS);
        other.kill();
        sim.run(10 * TIMEOUT_MS);
        assertThat(replica.viewOf(other).isFailed()).isTrue();
        assertThat(replica.isPrimary()).isFalse();
    }

    @Test
    void aReplicaWithOldDataOrToldNotToIsNotPromoted() {
        replica.settings.maxDataAgeMs = TIMEOUT_MS;
        replica.syncStalled = true;
        sim.run(2 * TIMEOUT_MS);
        primary.kill();
        sim.run(5 * TIMEOUT_MS);
        assertThat(replica.isPrimary()).isFalse();

        replica.settings.maxDataAgeMs = Long.MAX_VALUE;
        replica.settings.noFailover = true;
        sim.run(5 * TIMEOUT_MS);
        assertThat(replica.isPrimary()).isFalse();

        replica.admin(admin -> admin.failover(ManualFailover.Mode.FORCE));
        sim.converge();
        assertThat(replica.isPrimary()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 6})
    void theMostAdvancedReplicaWins(int lagging) {
        Simulation wide = Simulation.cluster(3, 3, 2);
        wide.node(lagging).syncStalled = true;
        wide.run(200);
        wide.node(0).kill();
        SimNode best = wide.node(9 - lagging);
        wide.runUntil(() -> wide.node(lagging).isReplicaOf(best));
        assertThat(wide.invariants.elections()).isOne();
    }

    @Test
    void sevenShardsOfFifteenRecoverTogether() {
        Simulation large = Simulation.cluster(4, 15, 1);
        large.nodes.subList(0, 7).forEach(SimNode::kill);
        assertThat(large.converge()).isLessThan(TIMEOUT_MS);
    }

    @Test
    void aReplicaThatMissesTheFailMessageStillLearnsOfTheFailure() {
        sim.network.drop((_, to, message) -> to.equals(replica) && message.body() instanceof Body.Fail);
        sim.network.isolate(primary);
        assertThat(sim.runUntil(replica::isPrimary)).isLessThan(3 * TIMEOUT_MS);
    }

    @Test
    void withoutAMajorityOnlyTakeoverPromotes() {
        primary.kill();
        sim.node(1).kill();
        sim.run(10 * TIMEOUT_MS);
        assertThat(sim.invariants.elections()).isZero();
        assertThat(sim.node(2).isOk()).isFalse();

        replica.admin(admin -> admin.failover(ManualFailover.Mode.TAKEOVER));
        sim.converge();
        assertThat(sim.node(4).isPrimary()).isTrue();
    }

    @Test
    void aReplicaThatMissedItsPrimarysLastEpochIsCorrectedAndWins() {
        sim.node(1).admin(admin -> admin.slots().bumpEpoch());
        sim.converge();
        sim.network.drop((_, to, _) -> to.equals(replica));
        primary.admin(admin -> assertThat(admin.slots().bumpEpoch()).isTrue());
        sim.run(100);
        primary.kill();
        sim.network.heal();
        assertThat(sim.runUntil(replica::isPrimary)).isLessThan(TIMEOUT_MS);
    }

    @Test
    void packetsFromBeforeAFailoverChangeNothing() {
        record Sent(SimNode to, Message message) {}
        List<Sent> old = new ArrayList<>();
        sim.network.drop((_, to, message) -> !old.add(new Sent(to, message)));
        sim.run(2 * TIMEOUT_MS);
        replica.admin(admin -> admin.failover(ManualFailover.Mode.PLAIN));
        sim.runUntil(() -> primary.isReplicaOf(replica));
        sim.converge();
        sim.network.heal();

        for (Sent sent : old) {
            if (sent.message.body().type() == MessageType.PONG) {
                BusLink link =
                        sent.to.topology().find(sent.message.header().sender()).contact().inbound;
                sent.to.process.input(protocol -> protocol.onMessage(link, sent.message));
                assertThat(sent.to.viewOf(replica).slots())
                        .isEqualTo(replica.myself().slots());
                assertThat(sent.to.viewOf(primary).primaryId())
                        .isEqualTo(replica.myself().id());
            }
        }
    }

    @Test
    void aManualFailoverWaitsForTheReplicaToCatchUp() {
        replica.syncStalled = true;
        sim.run(500);
        replica.admin(admin -> admin.failover(ManualFailover.Mode.PLAIN));
        sim.run(1000);
        long written = primary.offset();
        assertThat(replica.isPrimary()).isFalse();

        replica.syncStalled = false;
        sim.runUntil(replica::isPrimary);
        assertThat(replica.offset()).isGreaterThanOrEqualTo(written);
        sim.converge();
        assertThat(primary.process.data.writesPaused).isFalse();
    }

    @Test
    void aManualFailoverThatCannotFinishResumesWrites() {
        replica.syncStalled = true;
        sim.run(500);
        replica.admin(admin -> admin.failover(ManualFailover.Mode.PLAIN));
        sim.runUntil(() -> primary.process.data.writesPaused);
        sim.runUntil(() -> !primary.process.data.writesPaused);
        replica.syncStalled = false;
        sim.run(TIMEOUT_MS);
        assertThat(primary.isPrimary()).isTrue();
    }

    @Test
    void aVoteWaitsForTheDisk() {
        List<SimNode> slow = sim.nodes.subList(1, 3);
        slow.forEach(node -> node.maxDiskDelayMs = Integer.MAX_VALUE);
        replica.admin(admin -> admin.failover(ManualFailover.Mode.FORCE));
        sim.run(TIMEOUT_MS / 2);
        assertThat(slow).allMatch(node -> node.topology().lastVoteEpoch() > 0);
        assertThat(replica.isPrimary()).isFalse();
    }

    @Test
    void aPrimaryHandsOverOnRequest() {
        primary.admin(ClusterAdmin::handOver);
        sim.runUntil(() -> primary.isReplicaOf(replica));
        assertThat(primary.process.protocol.canHandOver()).isFalse();
    }

    @Test
    void aSpareReplicaMovesToAnOrphanedPrimary() {
        Simulation wide = Simulation.cluster(5, 3, 2);
        wide.node(3).kill();
        wide.node(6).kill();
        wide.run(10 * TIMEOUT_MS);
        assertThat(wide.nodes)
                .filteredOn(node -> node.isUp() && node.isReplicaOf(wide.node(0)))
                .hasSize(1);
    }

    @Test
    void partialCoverageServesOnlyWhenAllowed() {
        sim.node(1).settings.requireFullCoverage = false;
        replica.kill();
        primary.kill();
        sim.runUntil(() -> !sim.node(2).isOk());
        sim.run(TIMEOUT_MS);
        assertThat(sim.node(1).isOk()).isTrue();
    }
}
