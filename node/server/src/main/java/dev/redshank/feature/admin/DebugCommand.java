package dev.redshank.feature.admin;

import dev.redshank.cluster.topology.ClusterMember;
import dev.redshank.commands.string.StringCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.memory.ExpireCycle;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.replication.Replication;
import dev.redshank.log.Log;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.rdb.Dump;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** The subcommands of DEBUG that test suites use. The command is off unless enable-debug-command allows it. */
public final class DebugCommand implements Feature {
    private static final List<String> HELP = List.of(
            "DEBUG <subcommand> [<arg> [value] [opt] ...]. Subcommands are:",
            "CHANGE-REPL-ID",
            "    Starts a new replication history.",
            "CLOSE-CLUSTER-LINK-ON-PACKET-DROP <0|1>",
            "    Makes a dropped bus message close its link.",
            "CLUSTERLINK KILL <TO|FROM|ALL> <node-id|ALL>",
            "    Closes bus links.",
            "DIGEST",
            "    Hashes all data, whatever its order and layout.",
            "DIGEST-VALUE <key> [<key> ...]",
            "    Hashes each value.",
            "DISABLE-CLUSTER-RECONNECTION <0|1>",
            "    Keeps the node from making bus links.",
            "DROP-CLUSTER-PACKET-FILTER <type>",
            "    Drops the bus messages of this type on arrival: -1 is none, and -2 all.",
            "ERROR <text>",
            "    Answers with this error.",
            "LOADAOF",
            "    Drops the data and loads the AOF.",
            "LOG <text>",
            "    Writes to the log.",
            "OBJECT <key>",
            "    Describes a value.",
            "POPULATE <count> [<prefix> [<size>]]",
            "    Adds string keys, and does not replicate them.",
            "PROTOCOL <type>",
            "    Answers with a sample of a RESP3 type.",
            "RELOAD [NOSAVE]",
            "    Saves the RDB file and loads it again.",
            "REPLICATE <word> [<word> ...]",
            "    Sends a command to the replicas.",
            "SET-ACTIVE-EXPIRE <0|1>",
            "    Turns the background deletion of expired keys off or on.",
            "SET-DISABLE-DENY-SCRIPTS <0|1>",
            "    Lets scripts call DEBUG.",
            "SLEEP <seconds>",
            "    Stops the server for a while.",
            "SLOTMIGRATION PREVENT-PAUSE <0|1>",
            "    Holds atomic slot migrations before they pause writes.");

    private final ClusterMode cluster;
    private final DebugReload reload;
    private final Dataset dataset;
    private final OperatingSystem system;
    private final Replication replication;
    private final ExpireCycle expiry;
    private final Log log;

    public DebugCommand(
            DebugReload reload,
            Dataset dataset,
            OperatingSystem system,
            Replication replication,
            ExpireCycle expiry,
            Log log,
            ClusterMode cluster) {
        this.cluster = cluster;
        this.reload = reload;
        this.dataset = dataset;
        this.system = system;
        this.replication = replication;
        this.expiry = expiry;
        this.log = log;
    }

    @Override
    public void register(CommandTable table) {
        table.group("server")
                .add("debug", -2, this::debug)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.PROTECTED)
                .doc("1.0.0", "Helps to test the server.", "subcommand [arg ...]");
    }

    private void debug(Call call) {
        switch (call.is(1, "digest-value") || call.is(1, "replicate")
                ? call.keyword(1)
                : call.keyword(1) + "/" + (call.count() - 2)) {
            case "digest/0" -> call.reply().simple(DataDigest.of(call.keyspace()));
            case "digest-value" -> digestValues(call);
            case "replicate" ->
                done(call, () -> replication.sendToReplicas(call.texts(2).toArray(String[]::new)));
            case "drop-cluster-packet-filter/1" ->
                done(call, () -> cluster.transport().faults().droppedType = call.longArg(2));
            case "close-cluster-link-on-packet-drop/1" ->
                done(call, () -> cluster.transport().faults().closesLinkOnDrop = call.longArg(2) != 0);
            case "disable-cluster-reconnection/1" ->
                done(call, () -> cluster.transport().faults().refusesToDial = call.longArg(2) != 0);
            case "slotmigration/2" -> done(call, () -> holdMoves(call));
            case "clusterlink/3" -> done(call, () -> killLinks(call));
            case "help/0" ->
                ReplyTree.write(
                        call.reply(), HELP.stream().map(ReplyTree.Status::new).toList());
            case "set-disable-deny-scripts/1" -> done(call, () -> allowInScripts(call.command(), call.longArg(2) != 0));
            case "error/1" -> call.reply().error(call.text(2));
            case "object/1" -> object(call);
            case "protocol/1" -> ProtocolSamples.reply(call);
            case "reload/0", "reload/1" -> reload.fromRdb(call);
            case "loadaof/0" -> reload.fromAof(call);
            case "log/1" -> done(call, () -> log.warning("DEBUG LOG: " + call.text(2)));
            case "change-repl-id/0" -> done(call, () -> replication.history().changeId());
            case "set-active-expire/1" -> done(call, () -> expiry.setEnabled(call.longArg(2) != 0));
            case "sleep/1" -> done(call, () -> system.sleep(Duration.ofNanos((long) (call.doubleArg(2) * 1e9))));
            case "populate/1", "populate/2", "populate/3" -> done(call, () -> populate(call));
            default -> throw call.subcommandSyntax();
        }
    }

    private static void done(Call call, Runnable action) {
        action.run();
        call.reply().ok();
    }

    private static void allowInScripts(Command debug, boolean allowed) {
        if (allowed) {
            debug.clear(Flag.NOSCRIPT);
        } else {
            debug.flags(Flag.NOSCRIPT);
        }
    }

    private static void digestValues(Call call) {
        call.reply().array(call.count() - 2L);
        for (int i = 2; i < call.count(); i++) {
            call.reply().simple(DataDigest.of(call.db().lookupNoEffects(call.arg(i))));
        }
    }

    private void holdMoves(Call call) {
        if (!call.is(2, "prevent-pause")) {
            throw call.subcommandSyntax();
        }
        cluster.holdMovesBeforePause(call.longArg(3) != 0);
    }

    private void killLinks(Call call) {
        if (!call.is(2, "kill") || !Set.of("to", "from", "all").contains(call.keyword(3))) {
            throw call.subcommandSyntax();
        }
        cluster.transport().breakLinks(link -> {
            ClusterMember peer = link.peer();
            return !call.is(3, link.isInbound() ? "to" : "from")
                    && (call.is(4, "all")
                            || (peer != null && call.is(4, peer.id().text())));
        });
    }

    private void object(Call call) {
        Value value = call.db().lookupNoEffects(call.arg(2));
        if (value == null) {
            throw ErrorReply.noSuchKey();
        }
        try (Buffer payload = new Buffer(call.keyspace().storage().allocator())) {
            dataset.dump(value, payload);
            call.reply()
                    .simple("Value at:0x0 refcount:1 encoding:" + value.encoding() + " serializedlength:"
                            + (payload.length() - 1 - Dump.FOOTER_BYTES) + " lru:"
                            + (call.keyspace().accessClock().seconds()
                                    - call.keyspace().accessClock().idleSeconds(value))
                            + " lru_seconds_idle:"
                            + call.keyspace().accessClock().idleSeconds(value));
        }
    }

    private static void populate(Call call) {
        long count = call.nonNegativeArg(2);
        String prefix = call.count() > 3 ? call.text(3) : "key";
        int size = call.count() > 4 ? StringCommands.checkedLength(call, call.nonNegativeArg(4)) : 0;
        for (long i = 0; i < count; i++) {
            long scope = call.keyspace().openScope();
            Slice key = call.scratch().copy(prefix + ":" + i);
            Slice text = call.scratch().copy("value:" + i);
            if (call.db().lookupForWrite(key) == null) {
                Slice bytes = call.db()
                        .create(key, StringType.DEFINITION, size == 0 ? text.length() : size)
                        .payload();
                bytes.fill(0, bytes.length(), 0);
                bytes.put(0, text.part(0, Math.min(text.length(), bytes.length())));
            }
            call.keyspace().closeScope(scope);
        }
    }
}
