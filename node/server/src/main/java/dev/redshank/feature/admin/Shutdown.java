package dev.redshank.feature.admin;

import dev.redshank.config.Values;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.persistence.RdbSaver;
import dev.redshank.feature.replication.Replicas;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.scripting.Scripting;
import dev.redshank.resp.ErrorReply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stops the node in order: pause writes, let replicas catch up, hand over, save, exit. A failed save keeps it running. */
public final class Shutdown implements Feature {
    /** The options of SHUTDOWN and of shutdown-on-sigterm. */
    public enum Option {
        SAVE,
        NOSAVE,
        NOW,
        FORCE,
        /** A primary that still has slots after its preparation does not stop, unless it is forced. */
        SAFE,
        /** A primary hands over to a replica even if cluster-handover-on-shutdown is off. */
        FAILOVER
    }

    /**
     * Work that runs once writes are paused, such as handing over to a replica. The option NOW skips it. It must call
     * {@code done} once, and the node waits for that until shutdown-timeout.
     */
    @FunctionalInterface
    public interface Preparation {
        void begin(boolean failoverAsked, Runnable done);
    }

    private static final long POLL_MS = 5;

    private final ShutdownSettings settings;
    private final Preparation preparation;
    private final BooleanSupplier ownsSlots;
    private final Dataset dataset;
    private final RdbSaver rdb;
    private final ServerSettings serverSettings;
    private final AppendOnlyFile aof;
    private final Loading loading;
    private final Pauses pauses;
    private final Scripting scripting;
    private final Replication replication;
    private final List<Suspension> waitingClients = new ArrayList<>();

    private @Nullable Attempt attempt;

    private final class Attempt {
        final Set<Option> options;
        final long deadlineMs = dataset.clock().elapsedMs() + settings.timeoutSeconds.get() * 1000L;
        boolean prepared;

        Attempt(Set<Option> options) {
            this.options = options;
        }

        boolean isCurrent() {
            return equals(attempt);
        }
    }

    public Shutdown(
            ShutdownSettings settings,
            Preparation preparation,
            BooleanSupplier ownsSlots,
            Dataset dataset,
            RdbSaver rdb,
            ServerSettings serverSettings,
            AppendOnlyFile aof,
            Loading loading,
            Pauses pauses,
            Scripting scripting,
            Replication replication) {
        this.settings = settings;
        this.preparation = preparation;
        this.ownsSlots = ownsSlots;
        this.dataset = dataset;
        this.rdb = rdb;
        this.serverSettings = serverSettings;
        this.aof = aof;
        this.loading = loading;
        this.pauses = pauses;
        this.scripting = scripting;
        this.replication = replication;
    }

    @Override
    public void register(CommandTable table) {
        table.group("server")
                .add("shutdown", -1, this::shutdown)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.NO_MULTI, Flag.ALLOW_BUSY)
                .doc(
                        "1.0.0",
                        "Saves if so configured, and stops the server.",
                        "[NOSAVE|SAVE] [NOW] [FORCE] [SAFE] [FAILOVER] [ABORT]");
    }

    public void begin(Set<Option> options) {
        if (loading.mode() == Loading.Mode.BLOCKING || scripting.isBusy()) {
            dataset.log().notice("Stopping without a save, since the data is incomplete");
            dataset.loop().stop();
            return;
        }
        Attempt begun = new Attempt(options);
        attempt = begun;
        pauses.begin(Pauses.Reason.SHUTDOWN);
        dataset.loop().post(() -> {
            if (!options.contains(Option.NOW)) {
                preparation.begin(options.contains(Option.FAILOVER), () -> begun.prepared = true);
            }
            awaitReplicas(begun);
        });
    }

    private void shutdown(Call call) {
        if (call.count() == 2 && call.is(1, "abort")) {
            if (attempt == null) {
                throw ErrorReply.err("No shutdown in progress.");
            }
            dataset.log().notice("Shutdown aborted by client " + call.client().id());
            giveUp();
            call.reply().ok();
            return;
        }
        Set<Option> options = parseOptions(call);
        if (scripting.isBusy() && !options.contains(Option.NOSAVE)) {
            throw scripting.busyError();
        }
        if (call.mayBlock()) {
            waitingClients.add(call.suspend());
        }
        dataset.log().notice("Shutdown requested by client " + call.client().id());
        begin(options);
    }

    private static Set<Option> parseOptions(Call call) {
        Set<Option> options = EnumSet.noneOf(Option.class);
        for (int i = 1; i < call.count(); i++) {
            String word = call.keyword(i);
            options.add(Stream.of(Option.values())
                    .filter(option -> Values.nameOf(option).equals(word))
                    .findAny()
                    .orElseThrow(ErrorReply::syntax));
        }
        if (options.contains(Option.SAVE) && options.contains(Option.NOSAVE)) {
            throw ErrorReply.syntax();
        }
        return options;
    }

    private void awaitReplicas(Attempt waiting) {
        if (!waiting.isCurrent()) {
            return;
        }
        long offset = replication.history().offset();
        Replicas replicas = replication.replicas();
        boolean behind =
                !replication.isReplica() && replicas.countOnline(replica -> replica.ackedOffset() < offset) > 0;
        boolean patient =
                !waiting.options.contains(Option.NOW) && dataset.clock().elapsedMs() < waiting.deadlineMs;
        if (patient && (behind || !waiting.prepared)) {
            replication.promptReplicas();
            dataset.loop().after(POLL_MS, () -> awaitReplicas(waiting));
            return;
        }
        if (waiting.options.contains(Option.SAFE)
                && !waiting.options.contains(Option.FORCE)
                && ownsSlots.getAsBoolean()) {
            dataset.log().warning("Not stopping, because this primary has slots and the option SAFE was given");
            giveUp();
            return;
        }
        if (behind) {
            dataset.log().warning("Stopping although a replica lacks the latest writes");
        }
        replication.suspend(true);
        aof.settle(failure -> proceed(waiting, failure, () -> save(waiting)));
    }

    private void save(Attempt saving) {

        boolean wanted =
                saving.options.contains(Option.SAVE) || (!saving.options.contains(Option.NOSAVE) && rdb.hasRules());
        if (!wanted || serverSettings.isSentinel()) {
            rdb.cancel();
            dataset.loop().stop();
            return;
        }
        rdb.save(failure -> proceed(saving, failure, dataset.loop()::stop));
    }

    private void proceed(Attempt going, Optional<IOException> failure, Runnable next) {
        if (going.isCurrent() && (failure.isEmpty() || going.options.contains(Option.FORCE))) {
            next.run();
        } else if (going.isCurrent()) {
            dataset.log().warning("Not stopping, because the data could not be saved. SHUTDOWN FORCE stops anyway.");
            giveUp();
        }
    }

    @Override
    public void describe(Info info) {
        if (attempt != null) {
            info.add(
                    Info.Section.SERVER,
                    "shutdown_in_milliseconds",
                    Math.max(0, attempt.deadlineMs - dataset.clock().elapsedMs()));
        }
    }

    private void giveUp() {
        attempt = null;
        pauses.end(Pauses.Reason.SHUTDOWN);
        replication.suspend(false);
        waitingClients.forEach(client -> client.fail(ErrorReply.err("Errors trying to SHUTDOWN. Check logs.")));
        waitingClients.clear();
    }
}
