package dev.redshank.sentinel;

import dev.redshank.config.InvalidValueException;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The changes that an administrator can make. Each is made whole, or refused with an {@link ErrorReply}. */
public final class SentinelAdmin {
    private final SentinelContext context;
    private final SentinelElection election;

    SentinelAdmin(SentinelContext context, SentinelElection election) {
        this.context = context;
        this.election = election;
    }

    public boolean resolvesHostnames() {
        return context.options.resolveHostnames;
    }

    public void monitor(String name, InstanceAddress address, int quorum) {
        if (!MonitoredGroup.isName(name)) {
            throw ErrorReply.err("Invalid master name: " + MonitoredGroup.NAME_RULE);
        }
        if (context.groups.containsKey(name)) {
            throw ErrorReply.err("Duplicate master name.");
        }
        if (context.groups.size() == MonitoredGroup.MAX_GROUPS) {
            throw ErrorReply.err("A sentinel monitors at most " + MonitoredGroup.MAX_GROUPS + " masters");
        }
        MonitoredGroup group = new MonitoredGroup(context, name, address);
        group.options.quorum = quorum;
        // This sentinel may have voted for the group before it was removed, so the current epoch counts as used.
        group.vote = new Vote(Vote.NOBODY, context.currentEpoch);
        context.groups.put(name, group);
        context.store.changed();
        announce(group);
    }

    public void remove(String name) {
        MonitoredGroup group = context.group(name);
        context.events.warn("-monitor", group.primary);
        group.forEachInstance(Instance::disconnect);
        context.groups.remove(name);
        context.store.changed();
    }

    /** Returns how many groups matched. */
    public int reset(String pattern) {
        List<MonitoredGroup> matching = context.groups.values().stream()
                .filter(group -> Glob.matches(pattern, group.name))
                .toList();
        for (MonitoredGroup group : matching) {
            group.reset();
            context.events.warn("+reset-master", group.primary);
        }
        return matching.size();
    }

    public void failover(String name) {
        MonitoredGroup group = context.group(name);
        if (group.failover != null) {
            throw new ErrorReply("INPROG Failover already in progress");
        }
        if (ReplicaChoice.best(context, group).isEmpty()) {
            throw new ErrorReply("NOGOODSLAVE No suitable replica to promote");
        }
        if (!election.canStart()) {
            throw ErrorReply.err("The epoch has reached its limit");
        }
        context.host.log().warning("Executing user requested FAILOVER of '" + name + "'");
        election.start(group, true);
        // A forced failover asks for no votes, so only a hello tells the other sentinels that this epoch is taken.
        group.announceSoon();
    }

    /** Takes options, each followed by its values. */
    public void set(String name, List<String> words) {
        MonitoredGroup group = context.group(name);
        GroupOptions trial = group.options.forTrial(context);
        List<List<String>> changes = new ArrayList<>();
        for (int i = 0; i < words.size(); i += changes.getLast().size()) {
            changes.add(checkedChange(trial, words.subList(i, words.size())));
        }
        for (List<String> change : changes) {
            String option = Text.lowerCase(change.getFirst());
            List<String> values = change.subList(1, change.size());
            group.options.set(option, values);
            if (option.startsWith("auth-")) {
                group.primary.disconnect();
                group.replicas.forEach(ServerInstance::disconnect);
            }
            String shown = option.equals("auth-pass") ? "******" : String.join(" ", values);
            context.events.warn("+set", group, context.events.describe(group.primary) + " " + option + " " + shown);
        }
        context.store.changed();
    }

    /** Sets options of the whole sentinel. Their names are in lower case. */
    public void configure(Map<String, String> changes) {
        SentinelOptions trial = new SentinelOptions();
        changes.forEach((option, value) -> {
            if (!trial.all().containsKey(option)) {
                throw ErrorReply.err("Invalid argument '" + Text.truncate(option, 128) + "' to SENTINEL CONFIG SET");
            }
            try {
                trial.set(option, value);
            } catch (InvalidValueException _) {
                throw invalidValue(option, value);
            }
        });
        changes.forEach(context.options::set);
        if (changes.keySet().stream().anyMatch(option -> option.startsWith("sentinel-"))) {
            context.groups.values().forEach(group -> group.peers.forEach(PeerSentinel::disconnect));
        }
        context.store.changed();
    }

    public static ErrorReply invalidValue(String option, String value) {
        return ErrorReply.err("Invalid value '" + shown(option, value) + "' to SENTINEL CONFIG SET '" + option + "'");
    }

    public void flushConfig() {
        context.store.changed();
    }

    /** Takes names of {@link Timing}s, each followed by milliseconds. They last until the process ends. */
    public void debug(List<String> words) {
        Map<Timing, Long> changes = new EnumMap<>(Timing.class);
        for (int i = 0; i < words.size(); i += 2) {
            String name = words.get(i);
            boolean hasValue = i + 1 < words.size();
            Timing timing = Stream.of(Timing.values())
                    .filter(known -> hasValue && known.label().equalsIgnoreCase(name))
                    .findAny()
                    .orElseThrow(() -> unknownOption("DEBUG", name));
            long ms = PeerNumbers.parse(words.get(i + 1), 0);
            if (ms < 1 || ms > Timing.MAX_MS) {
                throw invalidArgument("DEBUG", name, words.get(i + 1));
            }
            changes.put(timing, ms);
        }
        changes.forEach(context::set);
    }

    public void simulate(Set<SimulatedCrash> crashes) {
        context.simulatedCrashes.clear();
        context.simulatedCrashes.addAll(crashes);
    }

    void announce(MonitoredGroup group) {
        context.events.warn(
                "+monitor", group, context.events.describe(group.primary) + " quorum " + group.options.quorum);
    }

    /** Returns the first option with its values, after checking them on the trial copy. */
    private List<String> checkedChange(GroupOptions trial, List<String> words) {
        String option = Text.lowerCase(words.getFirst());
        int valueCount = GroupOptions.valueCount(option);
        if (valueCount == 0 || valueCount >= words.size()) {
            throw unknownOption("SET", words.getFirst());
        }
        boolean isScript = GroupOptions.SCRIPTS.contains(option);
        if (isScript && context.options.denyScriptChanges) {
            throw ErrorReply.err("Reconfiguration of scripts path is denied for security reasons. Check the"
                    + " deny-scripts-reconfig configuration directive in your Sentinel configuration");
        }
        List<String> values = words.subList(1, 1 + valueCount);
        try {
            trial.set(option, values);
        } catch (InvalidValueException e) {
            String blamed = values.contains("") ? "" : values.getFirst();
            throw isScript
                    ? ErrorReply.err(e.reason())
                    : invalidArgument("SET", words.getFirst(), shown(option, blamed));
        }
        return words.subList(0, 1 + valueCount);
    }

    private static String shown(String option, String value) {
        return option.endsWith("-pass") ? "******" : Text.truncate(value, 128);
    }

    private static ErrorReply unknownOption(String command, String option) {
        return ErrorReply.err("Unknown option or number of arguments for SENTINEL " + command + " '"
                + Text.truncate(option, 128) + "'");
    }

    private static ErrorReply invalidArgument(String command, String option, String value) {
        return ErrorReply.err("Invalid argument '" + value + "' for SENTINEL " + command + " '" + option + "'");
    }
}
