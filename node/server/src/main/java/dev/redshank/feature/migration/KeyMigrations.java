package dev.redshank.feature.migration;

import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Executor;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.replication.Replication;
import dev.redshank.journal.WriteLog;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.store.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * MIGRATE. Redis stops the whole server until the target answers. Here only the writes that could touch the keys wait,
 * which in cluster mode are those to the same slot. One migration runs at a time.
 */
public final class KeyMigrations implements Feature {
    private static final int MAX_CACHED_LINKS = 64;
    private static final long LINK_IDLE_MS = 10_000;
    private static final long PAUSE_POLL_MS = 5;

    private final Dataset dataset;
    private final Replication replication;
    private final Executor executor;
    private final WriteLog writeLog;
    private final BlockedOnKeys blockedOnKeys;
    private final ServerSettings serverSettings;
    private final Pauses pauses;
    private final Network network;
    private final Map<Endpoint, TargetLink> links = new LinkedHashMap<>();
    private final KeyList keys = new KeyList();

    private @Nullable Running running;

    private static final class Running {
        final KeyTransfer transfer;
        final Suspension client;
        final int slot;
        Loop.Timer timer = () -> {};

        Running(KeyTransfer transfer, Suspension client, int slot) {
            this.transfer = transfer;
            this.client = client;
            this.slot = slot;
        }
    }

    public KeyMigrations(
            Dataset dataset,
            Replication replication,
            Executor executor,
            WriteLog writeLog,
            BlockedOnKeys blockedOnKeys,
            ServerSettings serverSettings,
            Pauses pauses,
            Network network) {
        this.dataset = dataset;
        this.replication = replication;
        this.executor = executor;
        this.writeLog = writeLog;
        this.blockedOnKeys = blockedOnKeys;
        this.serverSettings = serverSettings;
        this.pauses = pauses;
        this.network = network;
    }

    @Override
    public void register(CommandTable table) {
        KeySpec listed = new KeySpec(
                KeyUse.of("RW access delete incomplete"),
                new KeySpec.AfterKeyword("KEYS", -2),
                new KeySpec.Range(-1, 1, 0));
        table.group("generic", Category.KEYSPACE)
                .add("migrate", -6, this::migrate)
                .flags(Flag.WRITE)
                .acl(Category.DANGEROUS)
                .key(3, KeyUse.TAKE)
                .keys(listed)
                .findKeysWith(MigrateRequest::findKeys)
                .tips("nondeterministic_output")
                .doc(
                        "2.6.0",
                        "Moves keys to another server.",
                        "host port:int key destination-db:int timeout:int [COPY] [REPLACE]"
                                + " [AUTH password|AUTH2 username password] [KEYS key ...]");
    }

    /** Whether a MIGRATE is running. */
    public boolean isActive() {
        return running != null;
    }

    /** Whether a request must wait for the running migration. A script or a transaction may touch any key. */
    public boolean holdsBack(Command command, Request request, int flags) {
        if (running == null || !Flag.mayWrite(flags)) {
            return false;
        }
        command.collectKeys(request, keys.clear());
        return !serverSettings.isCluster()
                || keys.size() == 0
                || keys.key(0).slot() == running.slot
                || command.has(Flag.NO_MANDATORY_KEYS)
                || command.name().equals("migrate");
    }

    @Override
    public void tick() {

        if (running == null) {
            links.values().stream().filter(link -> link.idleMs() > LINK_IDLE_MS).forEach(TargetLink::close);
            links.values().removeIf(TargetLink::isBroken);
        }
    }

    @Override
    public void describe(Info info) {
        info.add(
                Info.Section.STATS,
                "migrate_cached_sockets",
                links.values().stream().filter(link -> !link.isBroken()).count());
    }

    @Override
    public void close() {

        links.values().forEach(TargetLink::close);
    }

    private void migrate(Call call) {
        MigrateRequest request = MigrateRequest.parse(call);
        call.noEffect();
        List<Value> values = new ArrayList<>();
        for (String key : new LinkedHashSet<>(request.keys())) {
            Optional.ofNullable(call.db().lookupForRead(call.scratch().copy(key)))
                    .ifPresent(values::add);
        }
        if (values.isEmpty()) {
            call.reply().simple("NOKEY");
            return;
        }
        KeyTransfer transfer =
                new KeyTransfer(call, request, values, linkTo(request), dataset, writeLog, executor, replication);
        transfer.send(values, () -> dataset.loop().post(this::check));
        if (call.mayBlock()) {
            running = new Running(
                    transfer, call.suspend(), values.getFirst().key().slot());
            blockedOnKeys.hold(true);
            dataset.loop().post(this::check);
            return;
        }
        while (!transfer.isOver()) {
            transfer.sendWhatFits();
            dataset.loop().serveLinks(transfer.remainingMs());
        }
        reply(call.reply(), transfer.finish());
    }

    private TargetLink linkTo(MigrateRequest request) {
        links.values().removeIf(TargetLink::isBroken);
        if (links.size() == MAX_CACHED_LINKS && !links.containsKey(request.target())) {
            Objects.requireNonNull(links.remove(links.keySet().iterator().next()))
                    .close();
        }
        return links.computeIfAbsent(
                request.target(), target -> new TargetLink(target, request.timeoutMs(), dataset, network));
    }

    private void check() {
        Running current = running;
        if (current == null) {
            return;
        }
        current.timer.cancel();
        // Deleting the keys is a write, so it waits for a pause to end.
        if (!current.transfer.isOver() || pauses.writesArePaused()) {
            long delayMs = current.transfer.isOver() ? PAUSE_POLL_MS : current.transfer.remainingMs();
            current.timer = dataset.loop().after(delayMs, this::check);
            return;
        }
        running = null;
        blockedOnKeys.hold(false);
        Optional<ErrorReply> error = current.transfer.finish();
        pauses.retryPostponed();
        current.client.resume(reply -> reply(reply, error));
    }

    private static void reply(ReplyWriter reply, Optional<ErrorReply> error) {
        error.ifPresentOrElse(failure -> reply.error(failure.text()), reply::ok);
    }
}
