package dev.redshank.sentinel;

import dev.redshank.config.Directive;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Values;
import dev.redshank.memory.Text;
import java.util.Comparator;
import java.util.List;

/** Builds a sentinel's state from its {@code sentinel} directives, in whatever order they come. */
final class ConfigReader {
    private final SentinelContext context;

    ConfigReader(SentinelContext context) {
        this.context = context;
    }

    /** Throws {@link StartupException}. */
    void read(List<Directive> directives) {
        // Whether names are allowed must be known before any address, and a group before its options.
        for (Directive directive : directives.stream()
                .sorted(Comparator.comparingInt(ConfigReader::phase))
                .toList()) {
            try {
                apply(option(directive), directive.arguments().stream().skip(1).toList());
            } catch (InvalidValueException e) {
                throw directive.refuse(e.reason());
            }
        }
        for (MonitoredGroup group : context.groups.values()) {
            context.currentEpoch = Math.max(context.currentEpoch, Math.max(group.configEpoch, group.vote.epoch()));
        }
    }

    private static String option(Directive directive) {
        return directive.arguments().isEmpty()
                ? ""
                : Text.lowerCase(directive.arguments().getFirst());
    }

    private static int phase(Directive directive) {
        return switch (option(directive)) {
            case "resolve-hostnames", "myid" -> 0;
            case "monitor" -> 1;
            default -> 2;
        };
    }

    private void apply(String option, List<String> words) {
        switch (option) {
            case "monitor" -> monitor(exactly(4, option, words));
            case "myid" -> context.myId = id(only(option, words));
            case "current-epoch" -> context.currentEpoch = epoch(only(option, words));
            case "deny-scripts-reconfig" -> context.options.denyScriptChanges = Values.yesOrNo(only(option, words));
            case "config-epoch" -> group(2, option, words).configEpoch = epoch(words.get(1));
            case "leader-epoch" -> group(2, option, words).vote = new Vote(Vote.NOBODY, epoch(words.get(1)));
            case "known-replica", "known-slave" -> addReplica(group(3, option, words), address(words));
            // Very old files have this line without an id. It is then skipped, and that sentinel's next hello adds it
            // again.
            case "known-sentinel" -> {
                MonitoredGroup group = group(words.size() == 3 ? 3 : 4, option, words);
                if (words.size() == 4) {
                    addPeer(group, address(words), id(words.get(3)));
                }
            }
            default -> setOption(option, words);
        }
    }

    private void setOption(String option, List<String> words) {
        int valueCount = GroupOptions.valueCount(option);
        if (context.options.all().containsKey(option)) {
            context.options.set(option, only(option, words));
        } else if (valueCount > 0) {
            group(1 + valueCount, option, words).options.set(option, words.subList(1, words.size()));
        } else {
            throw new InvalidValueException("Unrecognized sentinel configuration statement");
        }
    }

    private void monitor(List<String> words) {
        String name = words.getFirst();
        if (!MonitoredGroup.isName(name)) {
            throw new InvalidValueException(MonitoredGroup.NAME_RULE);
        }
        if (context.groups.containsKey(name)) {
            throw new InvalidValueException("Duplicate master name");
        }
        checkRoom(context.groups.size(), MonitoredGroup.MAX_GROUPS, "masters");
        MonitoredGroup group = new MonitoredGroup(context, name, address(words));
        if (PeerNumbers.parse(words.get(3), 0) < 1) {
            throw new InvalidValueException("Quorum must be 1 or greater");
        }
        group.options.set("quorum", words.subList(3, 4));
        context.groups.put(name, group);
    }

    private static void addReplica(MonitoredGroup group, InstanceAddress address) {
        if (group.serverAt(address).isEmpty()) {
            checkRoom(group.replicas.size(), MonitoredGroup.MAX_REPLICAS, "replicas of one master");
            group.addReplica(address);
        }
    }

    private void addPeer(MonitoredGroup group, InstanceAddress address, String id) {
        if (!id.equals(context.myId) && group.peers.stream().noneMatch(peer -> peer.id.equals(id))) {
            checkRoom(group.peers.size(), MonitoredGroup.MAX_PEERS, "other sentinels of one master");
            group.addPeer(address, id);
        }
    }

    private MonitoredGroup group(int count, String option, List<String> words) {
        MonitoredGroup group = context.groups.get(exactly(count, option, words).getFirst());
        if (group == null) {
            throw new InvalidValueException("No such master with specified name");
        }
        return group;
    }

    /** The host and port that follow a group's name. */
    private InstanceAddress address(List<String> words) {
        long port = PeerNumbers.parse(words.get(2), -1);
        if (port < 0 || port > InstanceAddress.MAX_PORT) {
            throw new InvalidValueException("Invalid port number");
        }
        InstanceAddress address = InstanceAddress.of(words.get(1), port)
                .orElseThrow(() -> new InvalidValueException("the host is neither an IP address nor a host name"));
        if (!address.isIp() && !context.options.resolveHostnames) {
            throw new InvalidValueException("a host name needs 'sentinel resolve-hostnames yes'");
        }
        return address;
    }

    private static String id(String text) {
        if (!Hello.isId(text)) {
            throw new InvalidValueException("a sentinel's id has " + Hello.ID_LENGTH + " letters and digits");
        }
        return text;
    }

    private static long epoch(String text) {
        return Values.number(text, 0, SentinelContext.MAX_EPOCH);
    }

    private static void checkRoom(int count, int limit, String what) {
        if (count == limit) {
            throw new InvalidValueException("the limit is " + limit + " " + what);
        }
    }

    private static String only(String option, List<String> words) {
        return exactly(1, option, words).getFirst();
    }

    private static List<String> exactly(int count, String option, List<String> words) {
        if (words.size() != count) {
            throw new InvalidValueException(
                    "wrong number of arguments: " + option + " takes " + count + " and got " + words.size());
        }
        return words;
    }
}
