package dev.redshank.simulation.sentinel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.rig.RigNode;
import dev.redshank.sentinel.ReplyParser;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * What must hold whatever fails. It sees the events in each sentinel's log, each command and reply as it leaves a
 * sentinel, and that sentinel's file at the same moment.
 */
final class Invariants {
    private static final String ID_LINE = "Sentinel ID is ";
    private static final String NOBODY = "*";

    private record Ballot(RigNode voter, long epoch) {}

    private final List<RigNode> sentinels;
    private final Function<String, RigNode> serverAt;
    private final Map<RigNode, Integer> linesRead = new HashMap<>();
    private final Map<RigNode, String> ids = new HashMap<>();
    private final Map<RigNode, Long> campaigns = new HashMap<>();
    private final Map<RigNode, Long> announcedEpochs = new HashMap<>();
    private final Map<Ballot, String> votes = new HashMap<>();
    private final Map<Long, RigNode> leaders = new HashMap<>();
    private final Map<Long, RigNode> primaries = new HashMap<>();
    private int promotions;

    Invariants(List<RigNode> sentinels, Function<String, RigNode> serverAt) {
        this.sentinels = sentinels;
        this.serverAt = serverAt;
    }

    int promotions() {
        return promotions;
    }

    /** Checks the events that the node has logged since the last call. */
    void readEvents(RigNode node) {
        List<String> log = node.log();
        int read = linesRead.getOrDefault(node, 0);
        if (read < log.size() && sentinels.contains(node)) {
            linesRead.put(node, log.size());
            log.subList(read, log.size()).forEach(line -> onEvent(node, line));
        }
    }

    void onSend(RigNode sender, ByteBuffer bytes) {
        if (!sentinels.contains(sender)) {
            return;
        }
        // An event of the present turn, such as an election, may be what allows the command.
        readEvents(sender);
        try {
            new ReplyParser()
                    .feed(ISO_8859_1.decode(bytes).toString())
                    .forEach(message -> onMessage(sender, message.texts()));
        } catch (ReplyParser.MalformedException e) {
            throw new AssertionError(sender.ip() + " sent something other than RESP", e);
        }
    }

    private void onEvent(RigNode source, String line) {
        if (line.startsWith(ID_LINE)) {
            onStart(source, line.substring(ID_LINE.length()));
        } else if (line.startsWith("+vote-for-leader " + ids.get(source))) {
            campaigns.put(source, Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)));
        } else if (line.startsWith("+elected-leader")) {
            onElected(source, campaigns.getOrDefault(source, 0L));
        } else if (line.startsWith("+promoted-slave")) {
            promotions++;
        }
    }

    /** The only array that a sentinel sends as a reply to another is the answer to IS-MASTER-DOWN-BY-ADDR. */
    private void onMessage(RigNode sender, List<String> words) {
        switch (words.isEmpty() ? "" : words.getFirst()) {
            case "0", "1" -> onVote(sender, words.get(1), Long.parseLong(words.get(2)));
            case "SENTINEL" -> {
                if (words.get(1).equals("is-master-down-by-addr")) {
                    onVote(sender, words.get(5), Long.parseLong(words.get(4)));
                }
            }
            case "PUBLISH" -> {
                String[] hello = words.getLast().split(",", -1);
                onHello(sender, Long.parseLong(hello[3]), hello[5], Long.parseLong(hello[7]));
            }
            case "SLAVEOF" ->
                check(
                        !words.get(1).equals("NO") || sender.equals(leaders.get(campaigns.get(sender))),
                        sender,
                        "promotes without leading");
            default -> {}
        }
    }

    /** A file that was written but not synced shows only here, after a power cut. */
    private void onStart(RigNode sentinel, String id) {
        ids.put(sentinel, id);
        long stored = SentinelFile.of(sentinel).epoch("leader-epoch");
        check(
                votes.keySet().stream().noneMatch(ballot -> ballot.voter().equals(sentinel) && ballot.epoch() > stored),
                sentinel,
                "has forgotten a vote in a restart");
    }

    private void onVote(RigNode voter, String candidate, long epoch) {
        if (candidate.equals(NOBODY)) {
            return;
        }
        SentinelFile file = SentinelFile.of(voter);
        check(
                file.epoch("leader-epoch") >= epoch && file.epoch("current-epoch") >= epoch,
                voter,
                "sent its vote of epoch " + epoch + " before it was on disk");
        String earlier = votes.putIfAbsent(new Ballot(voter, epoch), candidate);
        check(earlier == null || earlier.equals(candidate), voter, "voted twice in epoch " + epoch);
    }

    private void onElected(RigNode leader, long epoch) {
        check(leaders.putIfAbsent(epoch, leader) == null, leader, "is the second leader of epoch " + epoch);
        String id = ids.get(leader);
        onVote(leader, id, epoch);
        long count = sentinels.stream()
                .filter(voter -> id.equals(votes.get(new Ballot(voter, epoch))))
                .count();
        check(2 * count > sentinels.size(), leader, "leads epoch " + epoch + " with " + count + " votes");
    }

    private void onHello(RigNode sender, long currentEpoch, String primaryHost, long configEpoch) {
        SentinelFile file = SentinelFile.of(sender);
        check(
                file.epoch("current-epoch") >= currentEpoch && file.epoch("config-epoch") >= configEpoch,
                sender,
                "announced an epoch before it was on disk");
        Long before = announcedEpochs.put(sender, configEpoch);
        check(before == null || before <= configEpoch, sender, "went back to config epoch " + configEpoch);
        RigNode primary = serverAt.apply(primaryHost);
        check(primary != null, sender, "announced " + primaryHost + ", which is no server");
        RigNode earlier = primaries.putIfAbsent(configEpoch, primary);
        check(
                earlier == null || earlier.equals(primary),
                sender,
                "gave config epoch " + configEpoch + " a second primary");
    }

    private static void check(boolean holds, RigNode sentinel, String fault) {
        if (!holds) {
            throw new AssertionError(sentinel.ip() + " " + fault);
        }
    }
}
