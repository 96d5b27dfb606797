package dev.redshank.cluster.sim;

import static dev.redshank.cluster.sim.Simulation.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.cluster.bus.Body;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembershipTest {
    private static final long PAST_THE_BAN_MS = 70_000;

    private final Simulation sim = Simulation.cluster(11, 3, 1);

    @Test
    void primariesEndUpWithDistinctEpochs() {
        assertThat(sim.nodes.subList(0, 3))
                .extracting(node -> node.myself().configEpoch())
                .doesNotHaveDuplicates();
    }

    @Test
    void aNodeOnANewAddressIsFoundAndKnowsItsOwn() {
        SimNode moved = sim.node(4);
        moved.kill();
        moved.startElsewhere();
        sim.converge();
        assertThat(moved.disk).contains(moved.id() + " " + moved.ip + ":6379@16379");
    }

    @Test
    void meetRepairsAClusterWhoseAddressesAllChanged() {
        sim.nodes.forEach(SimNode::kill);
        sim.nodes.forEach(SimNode::startElsewhere);
        sim.run(3 * TIMEOUT_MS);
        sim.nodes.forEach(sim.node(0)::meet);
        sim.converge();
        assertThat(sim.nodes).allMatch(node -> node.topology().peers().size() == 5);
    }

    @Test
    void hostnamesRepairAClusterWhoseAddressesAllChanged() {
        sim.nodes.forEach(node -> node.settings.hostname = node + ".example");
        sim.run(TIMEOUT_MS);
        sim.nodes.forEach(SimNode::kill);
        sim.nodes.forEach(SimNode::startElsewhere);
        assertThat(sim.converge()).isLessThan(3 * TIMEOUT_MS);
    }

    @Test
    void nodesThatSwapAddressesFindEachOther() {
        sim.nodes.forEach(SimNode::kill);
        List<String> ips = sim.nodes.stream().map(node -> node.ip).toList();
        for (int i = 0; i < ips.size(); i++) {
            sim.node(i).ip = ips.get((i + 1) % ips.size());
        }
        sim.nodes.forEach(SimNode::start);
        assertThat(sim.converge()).isLessThan(5 * TIMEOUT_MS);
    }

    @Test
    void aReusedAddressDoesNotMergeTwoClusters() {
        SimNode stranger = sim.addNode();
        SimNode itsPeer = sim.addNode();
        stranger.meet(itsPeer);
        sim.run(TIMEOUT_MS);
        stranger.kill();
        sim.node(5).kill();
        stranger.ip = sim.node(5).ip;
        stranger.start();
        sim.run(10 * TIMEOUT_MS);
        assertThat(stranger.topology().peers()).hasSize(1);
        assertThat(sim.node(0).topology().peers()).hasSize(5);
        assertThat(sim.node(0).viewOf(sim.node(5)).isFailed()).isTrue();
    }

    @Test
    void aReplicaDoesNotCopyAStrangerAtItsPrimarysAddress() {
        SimNode primary = sim.node(0);
        SimNode replica = sim.node(3);
        replica.settings.noFailover = true;
        primary.process.data.slotsWithKeys.set(1);
        sim.run(200);
        primary.kill();
        sim.run(200);
        primary.disk = "";
        primary.start();
        sim.run(2 * TIMEOUT_MS);
        assertThat(replica.process.data.keyCount()).isOne();
    }

    @Test
    void anAddressLearnedByGossipRepointsReplication() {
        SimNode primary = sim.node(0);
        SimNode replica = sim.node(3);
        replica.settings.noFailover = true;
        sim.run(200);
        sim.network.drop((from, to, _) -> from.equals(primary) && to.equals(replica));
        primary.kill();
        primary.startElsewhere();
        sim.runUntil(() -> primary.ip.equals(replica.process.data.upstreamIp));
    }

    @Test
    void aForgottenNodeStaysOutEvenIfAMemberMissedTheBan() {
        SimNode forgotten = sim.node(5);
        SimNode absent = sim.node(4);
        absent.kill();
        sim.node(0).admin(admin -> admin.forget(forgotten.id()));
        sim.run(PAST_THE_BAN_MS);
        sim.node(3).kill();
        sim.node(3).start();
        absent.start();
        sim.run(PAST_THE_BAN_MS);
        assertThat(sim.nodes.subList(0, 5)).allMatch(node -> node.viewOf(forgotten) == null);
    }

    @ParameterizedTest
    @ValueSource(longs = {100, PAST_THE_BAN_MS})
    void aForgottenNodeReturnsWhenItIsResetAndMet(long absenceMs) {
        SimNode node = sim.node(5);
        sim.node(0).admin(admin -> admin.forget(node.id()));
        sim.run(absenceMs);
        node.admin(admin -> admin.reset(false));
        node.meet(sim.node(1));
        sim.run(PAST_THE_BAN_MS);
        assertThat(Agreement.problem(sim.nodes)).isNull();
    }

    @Test
    void aHandshakeThatOnlyOneSideCompletedIsFinishedLater() {
        SimNode newcomer = sim.addNode();
        sim.network.drop((_, to, _) -> to.equals(newcomer));
        newcomer.meet(sim.node(0));
        sim.run(3 * TIMEOUT_MS);
        assertThat(newcomer.topology().peers()).isEmpty();
        sim.network.heal();
        sim.converge();
    }

    @Test
    void hostnamesSpreadAndAreWithdrawn() {
        sim.node(1).settings.hostname = "one.example";
        sim.runUntil(() -> sim.node(5).viewOf(sim.node(1)).hostname().equals("one.example"));
        sim.node(1).settings.hostname = "";
        sim.runUntil(() -> sim.node(5).viewOf(sim.node(1)).hostname().isEmpty());
    }

    @Test
    void shardedMessagesStayInTheirShard() {
        sim.node(3).process.input(protocol -> protocol.publish(new Body.Publish(true, new byte[1], new byte[1])));
        sim.node(3).process.input(protocol -> protocol.publish(new Body.Publish(false, new byte[1], new byte[1])));
        sim.run(100);
        assertThat(sim.nodes).extracting(node -> node.process.delivered.size()).containsExactly(2, 1, 1, 0, 1, 1);
    }

    @Test
    void aHardResetStartsOverUnderANewId() {
        SimNode node = sim.node(5);
        String oldId = node.id();
        node.process.data.slotsWithKeys.set(1);
        node.admin(admin -> admin.reset(true));
        sim.run(TIMEOUT_MS);
        assertThat(node.disk).doesNotContain(oldId).hasLineCount(2).contains("currentEpoch 0");
        assertThat(node.process.data.keyCount()).isZero();
    }
}
