package dev.redshank.feature.replication;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.persistence.AofSettings;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.resp.ReplyWriter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** WAIT and WAITAOF: hold a client until its writes have reached replicas, or disks. */
public final class Waits implements Feature {
    private record Waiter(Suspension client, BooleanSupplier isSatisfied) {}

    private final AppendOnlyFile aof;
    private final AofSettings aofSettings;
    private final Replication replication;
    private final Set<Waiter> waiters = new LinkedHashSet<>();

    public Waits(AppendOnlyFile aof, AofSettings aofSettings, Replication replication) {
        this.aof = aof;
        this.aofSettings = aofSettings;
        this.replication = replication;
    }

    @Override
    public void register(CommandTable table) {
        table.group("generic", Category.CONNECTION)
                .add("wait", 3, this::waitForReplicas)
                .flags(Flag.BLOCKING)
                .tips("request_policy:all_shards", "response_policy:agg_min")
                .doc("3.0.0", "Waits until replicas have this connection's writes.", "numreplicas:int timeout:int");
        table.group("generic", Category.CONNECTION)
                .add("waitaof", 4, this::waitForDisks)
                .flags(Flag.BLOCKING)
                .tips("request_policy:all_shards", "response_policy:agg_min")
                .doc(
                        "7.2.0",
                        "Waits until this connection's writes are synced here and on replicas.",
                        "numlocal:int numreplicas:int timeout:int");
    }

    /** Answers the clients whose condition a new acknowledgement or fsync has met. */
    public void recheck() {
        if (!waiters.isEmpty()) {
            waiters.stream()
                    .filter(waiter -> waiter.isSatisfied().getAsBoolean())
                    .toList()
                    .forEach(waiter -> waiter.client().timeOutNow());
        }
    }

    private void waitForReplicas(Call call) {
        if (replication.isReplica()) {
            throw ErrorReply.err(
                    "WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica"
                            + " is configured to be writable (which is not the default) writes to replicas are just local and are not propagated.");
        }
        long wanted = call.longArg(1);
        long offset = call.client().offsets().writtenOffset;
        IntSupplier confirmed = () -> replication.replicas().countOnline(replica -> replica.hasAcknowledged(offset));
        await(
                call,
                call.timeoutInMs(2),
                () -> confirmed.getAsInt() >= wanted,
                reply -> reply.integer(confirmed.getAsInt()));
    }

    private void waitForDisks(Call call) {
        long wantedLocal = call.longArg(1, 0, 1);
        long wantedReplicas = call.nonNegativeArg(2);
        long timeoutMs = call.timeoutInMs(3);
        if (replication.isReplica()) {
            throw ErrorReply.err(
                    "WAITAOF cannot be used with replica instances. Please also note that writes to replicas"
                            + " are just local and are not propagated.");
        }
        if (wantedLocal == 1 && !aofSettings.enabled.get()) {
            throw ErrorReply.err("WAITAOF cannot be used when numlocal is set but appendonly is disabled.");
        }

        long position = call.client().offsets().writtenPosition;
        long offset = call.client().offsets().writtenOffset;
        IntSupplier local = () -> aof.hasSynced(position) ? 1 : 0;
        IntSupplier replicas = () -> replication.replicas().countOnline(replica -> replica.fsyncedOffset() >= offset);
        BooleanSupplier isSatisfied = () -> {
            // The sync is asked for instead of awaited, so this also works with appendfsync no.
            if (local.getAsInt() < wantedLocal) {
                aof.syncSoon();
            }
            return local.getAsInt() >= wantedLocal && replicas.getAsInt() >= wantedReplicas;
        };
        await(
                call,
                timeoutMs,
                isSatisfied,
                reply -> ReplyTree.write(reply, List.of(local.getAsInt(), replicas.getAsInt())));
    }

    /** The reply is the same whether the wait succeeds or times out: the counts at that moment. */
    private void await(Call call, long timeoutMs, BooleanSupplier isSatisfied, Consumer<ReplyWriter> counts) {
        if (isSatisfied.getAsBoolean() || !call.mayBlock()) {
            counts.accept(call.reply());
            return;
        }
        Waiter waiter = new Waiter(call.suspend().timeOutAfter(timeoutMs, counts), isSatisfied);
        waiter.client().whenOver(() -> waiters.remove(waiter));
        waiters.add(waiter);
        replication.requestAcks();
    }
}
