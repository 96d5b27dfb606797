package dev.redshank.sentinel.sim;

import dev.redshank.sentinel.Hello;
import dev.redshank.sentinel.Vote;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What must hold whatever fails. It sees every event, command and vote as it leaves a sentinel, and each one's disk. */
final class Invariants {
    private record VoteKey(SimSentinel voter, long epoch) {}

    private final Simulation simulation;
    private final Map<VoteKey, String> votesCast = new HashMap<>();
    private final Map<Long, SimSentinel> leaders = new HashMap<>();
    private final Map<Long, Machine> primaries = new HashMap<>();
    private final Map<SimSentinel, Long> campaigns = new HashMap<>();
    private final Map<SimSentinel, Long> announcedEpochs = new HashMap<>();
    private int promotions;

    Invariants(Simulation simulation) {
        this.simulation = simulation;
    }

    int promotions() {
        return promotions;
    }

    void onEvent(SimSentinel source, String type, String message) {
        if (type.equals("+vote-for-leader") && message.startsWith(source.id())) {
            campaigns.put(source, Long.parseLong(message.substring(message.indexOf(' ') + 1)));
        } else if (type.equals("+elected-leader")) {
            onElected(source, campaigns.getOrDefault(source, 0L));
        } else if (type.equals("+promoted-slave")) {
            promotions++;
        }
    }

    void onVoteSent(SimSentinel voter, Vote vote) {
        if (vote.leader().equals(Vote.NOBODY)) {
            return;
        }
        simulation.check(
                voter.stored("leader-epoch") >= vote.epoch() && voter.stored("current-epoch") >= vote.epoch(),
                () -> voter.ip + " sent " + vote + " before it was on disk");
        String earlier = votesCast.putIfAbsent(new VoteKey(voter, vote.epoch()), vote.leader());
        simulation.check(
                earlier == null || earlier.equals(vote.leader()),
                () -> voter.ip + " voted twice in epoch " + vote.epoch());
    }

    void onCommandSent(SimSentinel source, List<String> command) {
        if (command.getFirst().equals("PUBLISH")) {
            onHello(source, Hello.parse(command.getLast()).orElseThrow());
        } else if (command.size() == 6 && command.get(1).equals("is-master-down-by-addr")) {
            onVoteSent(source, new Vote(command.getLast(), Long.parseLong(command.get(4))));
        } else if (command.getFirst().equals("SLAVEOF") && command.get(1).equals("NO")) {
            simulation.check(
                    source.equals(leaders.get(campaigns.get(source))), () -> source.ip + " promotes without leading");
        }
    }

    private void onElected(SimSentinel leader, long epoch) {
        SimSentinel earlier = leaders.putIfAbsent(epoch, leader);
        simulation.check(earlier == null, () -> "epoch " + epoch + " has a second leader, " + leader.ip);
        onVoteSent(leader, new Vote(leader.id(), epoch));
        long votes = simulation.sentinels.stream()
                .filter(voter -> leader.id().equals(votesCast.get(new VoteKey(voter, epoch))))
                .count();
        simulation.check(
                2 * votes > simulation.sentinels.size(),
                () -> leader.ip + " leads epoch " + epoch + " with " + votes + " votes");
    }

    private void onHello(SimSentinel source, Hello hello) {
        long epoch = hello.configEpoch();
        simulation.check(
                source.stored("current-epoch") >= hello.currentEpoch() && source.stored("config-epoch") >= epoch,
                () -> source.ip + " announced an epoch before it was on disk");
        Long before = announcedEpochs.put(source, epoch);
        simulation.check(before == null || before <= epoch, () -> source.ip + " went back to config epoch " + epoch);
        Machine primary = simulation.machineAt(hello.primary().host());
        Machine earlier = primary == null ? null : primaries.putIfAbsent(epoch, primary);
        simulation.check(
                earlier == null || earlier.equals(primary), () -> "config epoch " + epoch + " has two primaries");
    }
}
