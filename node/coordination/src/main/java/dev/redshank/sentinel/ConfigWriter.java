package dev.redshank.sentinel;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A sentinel's state as the arguments of {@code sentinel} directives, which Redis Sentinel reads too. */
final class ConfigWriter {
    private final SentinelContext context;
    private final List<List<String>> lines = new ArrayList<>();

    private ConfigWriter(SentinelContext context) {
        this.context = context;
    }

    static List<List<String>> lines(SentinelContext context) {
        ConfigWriter writer = new ConfigWriter(context);
        writer.lines.addAll(context.options.changed());
        writer.lines.add(List.of("myid", context.myId));
        writer.lines.add(List.of("current-epoch", Long.toString(context.currentEpoch)));
        context.groups.values().forEach(writer::write);
        return writer.lines;
    }

    private void write(MonitoredGroup group) {
        ServerInstance primary = group.announcedPrimary();
        addAddress("monitor", primary, Integer.toString(group.options.quorum));
        group.options
                .changed()
                .forEach(option -> add(option.getFirst(), group, option.stream().skip(1)));
        add("config-epoch", group, Stream.of(Long.toString(group.configEpoch)));
        add("leader-epoch", group, Stream.of(Long.toString(group.vote.epoch())));
        group.forEachInstance(instance -> {
            if (instance instanceof PeerSentinel peer) {
                addAddress("known-sentinel", peer, peer.id);
            } else if (!instance.equals(primary)) {
                addAddress("known-replica", instance);
            }
        });
    }

    private void addAddress(String option, Instance instance, String... more) {
        add(option, instance.group, Stream.concat(context.events.words(instance.address).stream(), Stream.of(more)));
    }

    private void add(String option, MonitoredGroup group, Stream<String> values) {
        lines.add(Stream.concat(Stream.of(option, group.name), values).toList());
    }
}
