package dev.redshank.sentinel;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The settings of one group, which the config file and SENTINEL SET both name. */
final class GroupOptions {
    static final Set<String> SCRIPTS = Set.of("notification-script", "client-reconfig-script");
    static final int MAX_VALUE_LENGTH = 4096;
    private static final int MAX_RENAMED = 64;

    int quorum = 1;
    long downAfterMs;
    long failoverTimeoutMs;
    int parallelSyncs = 1;
    long rebootDownAfterMs;
    String authUser = "";
    String authPass = "";
    String notificationScript = "";
    String reconfigScript = "";
    private final Map<String, String> renamed = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final SentinelHost host;

    GroupOptions(SentinelContext context) {
        host = context.host;
        downAfterMs = context.ms(Timing.DEFAULT_DOWN_AFTER);
        failoverTimeoutMs = context.ms(Timing.DEFAULT_FAILOVER_TIMEOUT);
    }

    /** How many values follow the option, or 0 if there is no such option. */
    static int valueCount(String option) {
        return switch (option) {
            case "rename-command" -> 2;
            case "quorum",
                    "down-after-milliseconds",
                    "failover-timeout",
                    "parallel-syncs",
                    "master-reboot-down-after-period",
                    "primary-reboot-down-after-period",
                    "auth-user",
                    "auth-pass",
                    "notification-script",
                    "client-reconfig-script" -> 1;
            default -> 0;
        };
    }

    /** Takes as many values as {@link #valueCount} says, or throws {@link InvalidValueException}. */
    void set(String option, List<String> values) {
        String value = values.getFirst();
        values.forEach(SentinelOptions::checkLength);
        switch (option) {
            case "quorum" -> quorum = (int) Values.number(value, 1, Integer.MAX_VALUE);
            case "down-after-milliseconds" -> downAfterMs = Values.number(value, 1, Timing.MAX_MS);
            case "failover-timeout" -> failoverTimeoutMs = Values.number(value, 1, Timing.MAX_MS);
            case "parallel-syncs" -> parallelSyncs = (int) Values.number(value, 1, Integer.MAX_VALUE);
            case "master-reboot-down-after-period", "primary-reboot-down-after-period" ->
                rebootDownAfterMs = Values.number(value, 0, Timing.MAX_MS);
            case "auth-user" -> authUser = value;
            case "auth-pass" -> authPass = value;
            case "notification-script" -> notificationScript = script(value, "Notification script");
            case "client-reconfig-script" -> reconfigScript = script(value, "Client reconfiguration script");
            case "rename-command" -> rename(value, values.getLast());
            default -> throw new IllegalArgumentException(option);
        }
    }

    /** Each option that is not at its default, with its values. The quorum is not among them. */
    List<List<String>> changed() {
        List<List<String>> lines = new ArrayList<>();
        SentinelOptions.addUnless(lines, "down-after-milliseconds", downAfterMs, Timing.DEFAULT_DOWN_AFTER.defaultMs);
        SentinelOptions.addUnless(
                lines, "failover-timeout", failoverTimeoutMs, Timing.DEFAULT_FAILOVER_TIMEOUT.defaultMs);
        SentinelOptions.addUnless(lines, "parallel-syncs", parallelSyncs, 1);
        SentinelOptions.addUnless(lines, "master-reboot-down-after-period", rebootDownAfterMs, 0);
        SentinelOptions.addUnless(lines, "auth-user", authUser, "");
        SentinelOptions.addUnless(lines, "auth-pass", authPass, "");
        SentinelOptions.addUnless(lines, "notification-script", notificationScript, "");
        SentinelOptions.addUnless(lines, "client-reconfig-script", reconfigScript, "");
        renamed.forEach((from, to) -> lines.add(List.of("rename-command", from, to)));
        return lines;
    }

    /**
     * A copy on which a change can be tried first. Only the renamed commands are copied, as only they affect validity.
     */
    GroupOptions forTrial(SentinelContext context) {
        GroupOptions trial = new GroupOptions(context);
        trial.renamed.putAll(renamed);
        return trial;
    }

    String commandName(String usualName) {
        return renamed.getOrDefault(usualName, usualName);
    }

    private String script(String path, String what) {
        if (!path.isEmpty() && !host.isExecutable(path)) {
            throw new InvalidValueException(what + " seems non existing or non executable");
        }
        return path;
    }

    private void rename(String from, String to) {
        if (from.isEmpty() || to.isEmpty()) {
            throw new InvalidValueException("a command's name cannot be empty");
        }
        if (from.equalsIgnoreCase(to)) {
            renamed.remove(from);
        } else if (renamed.size() < MAX_RENAMED || renamed.containsKey(from)) {
            renamed.put(from, to);
        } else {
            throw new InvalidValueException("at most " + MAX_RENAMED + " commands can be renamed");
        }
    }
}
