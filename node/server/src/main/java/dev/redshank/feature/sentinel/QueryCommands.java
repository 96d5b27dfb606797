package dev.redshank.feature.sentinel;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ReplyTree;
import dev.redshank.sentinel.SentinelReports;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** The subcommands of SENTINEL that only look. */
final class QueryCommands {
    private final ProcessHost host;

    QueryCommands(ProcessHost host) {
        this.host = host;
    }

    void register(CommandGroup group) {
        add(group, "myid", 2, _ -> reports().myId()).doc("6.2.0", "Gives this sentinel's id.", "");
        add(group, "masters", 2, _ -> allPrimaries()).doc("2.8.4", "Describes every monitored master.", "");
        add(group, "primaries", 2, _ -> allPrimaries()).doc("8.0.0", "Valkey's name for MASTERS.", "");
        add(group, "primary", 3, call -> reports().primary(call.text(2)))
                .doc("8.0.0", "Valkey's name for MASTER.", "master-name");
        add(group, "master", 3, call -> reports().primary(call.text(2)))
                .doc("2.8.4", "Describes one master.", "master-name");
        add(group, "replicas", 3, call -> reports().replicas(call.text(2)))
                .doc("5.0.0", "Describes a master's replicas.", "master-name");
        add(group, "slaves", 3, call -> reports().replicas(call.text(2)))
                .doc("2.8.0", "The older name of REPLICAS.", "master-name");
        add(group, "sentinels", 3, call -> reports().peers(call.text(2)))
                .doc("2.8.4", "Describes the other sentinels of a master.", "master-name");
        add(group, "ckquorum", 3, call -> new ReplyTree.Status(reports().checkQuorum(call.text(2))))
                .doc("2.8.4", "Checks that enough sentinels are up for a failover.", "master-name");
        add(group, "info-cache", -3, call -> reports().cachedInfo(Set.copyOf(call.texts(2))))
                .doc("3.2.0", "Gives the latest INFO of masters and their replicas.", "master-name ...");
        add(group, "pending-scripts", 2, _ -> reports().pendingScripts())
                .doc("2.8.4", "Lists the scripts that run or wait.", "");
        group.add("sentinel|get-master-addr-by-name", 3, this::primaryAddress)
                .flags(Flag.ADMIN)
                .doc("2.8.4", "Gives the address that clients should write to.", "master-name");
        group.add("sentinel|get-primary-addr-by-name", 3, this::primaryAddress)
                .flags(Flag.ADMIN)
                .doc("8.0.0", "Valkey's name for GET-MASTER-ADDR-BY-NAME.", "master-name");
    }

    private List<?> allPrimaries() {
        return reports().groupNames().stream().map(reports()::primary).toList();
    }

    private void primaryAddress(Call call) {
        reports().primaryAddress(call.text(2)).ifPresentOrElse(call.reply()::bulks, call.reply()::nilArray);
    }

    private SentinelReports reports() {
        return host.sentinel().reports();
    }

    private static Command add(CommandGroup group, String name, int arity, Function<Call, Object> query) {
        return group.add("sentinel|" + name, arity, call -> ReplyTree.write(call.reply(), query.apply(call)))
                .flags(Flag.ADMIN);
    }
}
