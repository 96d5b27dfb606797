package dev.redshank.simulation;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.durability.LeaderState;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.feature.replication.Replica;
import dev.redshank.feature.replication.Upstream;
import dev.redshank.platform.Endpoint;
import dev.redshank.rig.RigNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Checks that a promise is on disk before it is sent and is then kept, that a primary is copied only once it leads, and
 * that no node starts to lead while another may still answer reads under its lease.
 */
final class PromiseChecker {
    private static final Pattern PROMISED = Pattern.compile(" promised (\\S+)");

    private final List<Member> members;
    private final Map<RigNode, Ballot> storedPromises = new HashMap<>();
    private final Map<Member, LeaderState> leaders = new HashMap<>();
    private final Map<Member, List<Replica>> replicasWhileWaiting = new HashMap<>();

    /** The list must follow the members as they come and go. */
    PromiseChecker(List<Member> members) {
        this.members = members;
    }

    void onMessage(RigNode sender, Message message) {
        if (message.body() instanceof Body.PaxosMessage paxos
                && paxos.ballot().isAbove(storedPromises.getOrDefault(sender, Ballot.NONE))) {
            Matcher promised = PROMISED.matcher(sender.read("nodes.conf"));
            Ballot stored = promised.find() ? Ballot.parse(promised.group(1)) : Ballot.NONE;
            Violation.check(
                    !paxos.ballot().isAbove(stored),
                    () -> "node " + sender.port() + " has sent ballot " + paxos.ballot() + " before storing it");
            storedPromises.put(sender, stored);
        }
    }

    void afterTurn(Member member) {
        Upstream upstream = member.node().process().replication().upstream();
        // A newcomer may follow a primary that answers no Paxos message, since no quorum counts it yet.
        if (upstream != null && upstream.isLinkUp() && member.isInQuorum()) {
            checkFollows(member, upstream.primary());
        }
        checkIsNotCopied(member);
        LeaderState leader = member.leader();
        if (leader != null && !leader.equals(leaders.put(member, leader))) {
            members.stream()
                    .filter(other -> other.shard() == member.shard())
                    .forEach(other -> checkHasNoLease(other, member));
        }
    }

    private void checkFollows(Member replica, Endpoint address) {
        Ballot promised = replica.topology().promised();
        for (Member primary : members) {
            if (address.equals(new Endpoint(primary.node().ip(), primary.node().port()))
                    && !promised.proposer().equals(primary.id())
                    && primary.isUp()) {
                Violation.check(
                        primary.leader() == null
                                || !promised.isAbove(primary.topology().promised()),
                        () -> replica + " has promised " + promised + ", and still follows " + primary);
            }
        }
    }

    private void checkIsNotCopied(Member member) {
        List<Replica> replicas =
                member.node().process().replication().replicas().all();
        List<Replica> before = member.leadership().isWaitingToLead()
                ? replicasWhileWaiting.put(member, replicas)
                : replicasWhileWaiting.remove(member);
        Violation.check(
                before == null || !member.leadership().isWaitingToLead() || before.containsAll(replicas),
                () -> member + " lets a replica copy it before it leads");
    }

    private static void checkHasNoLease(Member other, Member successor) {
        if (!other.equals(successor) && other.isUp() && other.leader() != null) {
            RigNode node = other.node();
            Violation.check(
                    node.process().readLease().endsAtMs() <= node.clock().elapsedMs()
                            || other.topology()
                                    .promised()
                                    .isAbove(successor.topology().promised()),
                    () -> successor + " leads while " + other + " holds a read lease");
        }
    }
}
