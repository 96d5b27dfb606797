package dev.redshank.sentinel;

import dev.redshank.log.Log;
import java.util.ArrayList;
import java.util.List;

/** Events go to the log and to subscribers. Warnings about a group also go to its notification script. */
final class Events {
    private final SentinelContext context;

    Events(SentinelContext context) {
        this.context = context;
    }

    void warn(String type, Instance subject) {
        warn(type, subject.group, describe(subject));
    }

    void warn(String type, MonitoredGroup group, String message) {
        emit(Log.Level.WARNING, type, message);
        if (!group.options.notificationScript.isEmpty()) {
            context.scripts.schedule(List.of(group.options.notificationScript, type, message));
        }
    }

    void notice(String type, Instance subject) {
        emit(Log.Level.NOTICE, type, describe(subject));
    }

    void emit(Log.Level level, String type, String message) {
        context.host.log().write(level, type + " " + message);
        context.host.publish(type, message);
    }

    /** Runs the group's client-reconfig-script. The role is {@code leader} or {@code observer}. */
    void primaryMoved(MonitoredGroup group, String role, InstanceAddress from, InstanceAddress to) {
        if (!group.options.reconfigScript.isEmpty()) {
            List<String> command = new ArrayList<>(List.of(group.options.reconfigScript, group.name, role, "start"));
            command.addAll(words(from));
            command.addAll(words(to));
            context.scripts.schedule(command);
        }
    }

    /**
     * Describes an instance as events do, such as {@code slave 10.0.0.2:6379 10.0.0.2 6379 @ mymaster 10.0.0.1 6379}.
     */
    String describe(Instance subject) {
        MonitoredGroup group = subject.group;
        String own = subject.kind() + " " + subject.name() + " " + text(subject.address);
        return subject.isPrimary() ? own : own + " @ " + group.name + " " + text(group.primary.address);
    }

    String text(InstanceAddress address) {
        return String.join(" ", words(address));
    }

    /** The host and the port. */
    List<String> words(InstanceAddress address) {
        return List.of(context.names.shown(address).host(), Integer.toString(address.port()));
    }
}
