package dev.redshank.feature.cluster;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Adds CLUSTER subcommands to the command table, with the flags that their kind has. */
final class ClusterTable {
    /** Runs only in cluster mode. */
    interface Handler {
        void run(Call call, RunningCluster cluster);
    }

    private final CommandGroup group;
    private final Supplier<RunningCluster> cluster;

    ClusterTable(CommandGroup group, Supplier<RunningCluster> cluster) {
        this.group = group;
        this.cluster = cluster;
    }

    Command add(String name, int arity, Handler handler) {
        return group.add("cluster|" + name, arity, call -> handler.run(call, cluster.get()))
                .flags(Flag.STALE);
    }

    /** Also runs while the AOF loads, so it asks for the cluster only if it needs it. */
    Command addForLog(String name, int arity, BiConsumer<Call, Supplier<RunningCluster>> handler) {
        return group.add("cluster|" + name, arity, call -> handler.accept(call, cluster))
                .flags(Flag.STALE, Flag.ADMIN, Flag.MAY_REPLICATE);
    }

    /** Changes keys and needs no topology, so it also runs while the AOF loads. */
    Command write(String name, int arity, Consumer<Call> handler) {
        return group.add("cluster|" + name, arity, handler::accept)
                .flags(Flag.WRITE, Flag.ADMIN, Flag.NO_ASYNC_LOADING);
    }

    /** Describes the cluster, which a replica can do while it loads. */
    Command report(String name, int arity, Handler handler) {
        return add(name, arity, handler).flags(Flag.LOADING).tips("nondeterministic_output");
    }

    Command change(String name, int arity, Handler handler) {
        return add(name, arity, handler).flags(Flag.ADMIN, Flag.NO_ASYNC_LOADING);
    }
}
