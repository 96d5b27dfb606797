package dev.redshank.transfer.follow;

import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.destination.TargetLostException;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Copies live servers to the target and follows them until the cut-over. */
public final class LiveImport {
    private static final Duration POLL = Duration.ofMillis(200);

    /** How long the source must have taken no write before a cut-over ends. */
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);

    /**
     * How long a source must have migrated no slots before a new copy, so that a long reshard does not cause copy after
     * copy.
     */
    private static final Duration RESHARD_QUIET_TIME = Duration.ofSeconds(2);

    private static final long EVICTION_CHECK_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final List<Deployment> deployments;
    private final Target target;
    private final boolean once;
    private final BooleanSupplier cutOverRequested;
    private final Progress progress;
    private final ExecutorService threads = Executors.newCachedThreadPool(
            Thread.ofPlatform().daemon().name("follower-", 1).factory());

    /** The standalone sources. They are kept from one copy to the next, because they remember their replicas. */
    private final List<Source> servers;

    /** With {@code once} it ends as soon as it has caught up, whether or not the source still takes writes. */
    public LiveImport(
            List<Deployment> deployments,
            Target target,
            boolean once,
            BooleanSupplier cutOverRequested,
            Progress progress) {
        if (deployments.size() > 1 && deployments.stream().anyMatch(Deployment::isCluster)) {
            throw new TransferException(
                    "a cluster must be the only source; name one of its nodes, and the others are found");
        }
        this.deployments = deployments;
        this.target = target;
        this.once = once;
        this.cutOverRequested = cutOverRequested;
        this.progress = progress;
        this.servers = deployments.stream()
                .<Source>map(deployment -> new ServerSource(deployment.endpoint()))
                .toList();
    }

    public void run() {
        target.check();
        for (boolean again = false; ; again = true) {
            List<Follower> followers = awaitSources(again);
            target.prepare(again);
            progress.startCounting(null);
            try {
                removeLibraries();
                follow(followers);
                target.retryDeadline().retry(() -> {
                    target.reportEvictions();
                    return true;
                });
                return;
            } catch (RestartImportException | TargetLostException e) {
                progress.note(e.getMessage() + "; starting again");
                progress.setLag(null, null);
            } finally {
                followers.forEach(follower -> follower.source().close());
            }
        }
    }

    private void removeLibraries() {
        try (Pipeline pipeline = target.pipeline(false)) {
            target.libraries().deleteAll(_ -> true, pipeline);
        }
    }

    /** Waits until every source answers. The target is not emptied before then. */
    private List<Follower> awaitSources(boolean again) {
        boolean rest = again;
        while (true) {
            List<Source> sources = List.of();
            try {
                sources = deployments.getFirst().isCluster() ? ShardSource.allOf(deployments.getFirst()) : servers;
                List<Follower> followers = followersOf(sources);
                if (rest && deployments.getFirst().isCluster()) {
                    progress.pause(RESHARD_QUIET_TIME);
                    return followersOf(sources);
                }
                return followers;
            } catch (IOException | RestartImportException e) {
                sources.forEach(Source::close);
                rest = true;
                progress.enter(Status.Phase.WAITING, TransferException.describe(e));
                progress.pause(POLL);
            }
        }
    }

    private List<Follower> followersOf(List<Source> sources) throws IOException {
        SourcePartition.Kind kind = sources.size() == 1
                ? SourcePartition.Kind.EVERYTHING
                : deployments.size() == 1 ? SourcePartition.Kind.SLOTS : SourcePartition.Kind.UNKNOWN;
        Map<String, Source> histories = new HashMap<>();
        List<Follower> followers = new ArrayList<>();
        for (Source source : sources) {
            Source.Head head = source.head("");
            Source sameHistory = histories.put(head.position().id(), source);
            if (sameHistory != null && kind == SourcePartition.Kind.UNKNOWN) {
                throw new TransferException(
                        sameHistory + " and " + source + " hold the same data; name only one of them");
            }
            followers.add(new Follower(new SourcePartition(source, kind, target), head.node(), progress));
        }
        target.checkDiffersFrom(histories.keySet());
        return followers;
    }

    private void follow(List<Follower> followers) {
        List<CompletableFuture<Void>> running = followers.stream()
                .map(follower ->
                        CompletableFuture.runAsync(() -> follower.run(otherFollowers(follower, followers)), threads))
                .toList();
        List<LagTracker> lags = followers.stream().map(LagTracker::new).toList();
        try {
            watch(lags, running);
        } finally {
            followers.forEach(Follower::stop);
            running.forEach(follower -> follower.exceptionally(_ -> null).join());
        }
        running.forEach(LiveImport::rethrow);
        // The sources are polled once more, because slots may have begun to migrate, or the target may have gone.
        lags.forEach(LagTracker::measure);
        if (followers.stream().anyMatch(follower -> follower.applied() == null)) {
            throw new RestartImportException("a copy was lost during the cut-over");
        }
    }

    private List<Follower> otherFollowers(Follower follower, List<Follower> all) {
        return deployments.size() == 1
                ? List.of()
                : all.stream().filter(other -> !other.equals(follower)).toList();
    }

    private void watch(List<LagTracker> lags, List<CompletableFuture<Void>> running) {
        long endWantedNanos = System.nanoTime();
        long evictionsCheckedNanos = System.nanoTime();
        while (true) {
            running.forEach(LiveImport::rethrow);
            lags.forEach(LagTracker::measure);
            boolean cuttingOver = cutOverRequested.getAsBoolean();
            boolean following = show(lags, cuttingOver);
            if (!following || !(once || cuttingOver)) {
                endWantedNanos = System.nanoTime();
            } else if (hasCaughtUp(lags, endWantedNanos)) {
                return;
            }
            if (System.nanoTime() - evictionsCheckedNanos > EVICTION_CHECK_NANOS) {
                evictionsCheckedNanos = System.nanoTime();
                checkEvictions();
            }
            progress.pause(POLL);
        }
    }

    private void checkEvictions() {
        try {
            target.reportEvictions();
        } catch (IOException _) {
            // The followers report a target that is gone.
        }
    }

    private boolean hasCaughtUp(List<LagTracker> lags, long endWantedNanos) {
        long caughtUp = lags.stream()
                .mapToLong(lag -> lag.caughtUpNanos() - endWantedNanos)
                .min()
                .orElseThrow();
        long lastWrite = lags.stream()
                .mapToLong(lag -> lag.follower().lastWriteNanos() - endWantedNanos)
                .max()
                .orElseThrow();
        return caughtUp > 0 && (once || caughtUp - lastWrite > QUIET_NANOS);
    }

    /** Updates the progress, and returns whether every source is being followed. */
    private boolean show(List<LagTracker> lags, boolean cuttingOver) {
        Optional<String> error = lags.stream()
                .map(LagTracker::error)
                .filter(text -> !text.isEmpty())
                .findFirst();
        if (error.isPresent() || !lags.stream().allMatch(lag -> lag.follower().isStreaming())) {
            progress.setLag(null, null);
            progress.enter(error.isPresent() ? Status.Phase.WAITING : Status.Phase.COPYING, error.orElse(""));
            return false;
        }
        long now = System.nanoTime();
        long behindNanos =
                lags.stream().mapToLong(lag -> now - lag.caughtUpNanos()).max().orElseThrow();
        progress.setLag(lags.stream().mapToLong(LagTracker::bytes).sum(), TimeUnit.NANOSECONDS.toSeconds(behindNanos));
        progress.enter(
                cuttingOver ? Status.Phase.CUTTING_OVER : Status.Phase.FOLLOWING,
                cuttingOver ? "waiting until the source has taken no write for a second" : "");
        return true;
    }

    private static void rethrow(CompletableFuture<Void> follower) {
        if (follower.isCompletedExceptionally()) {
            Throwable failure = follower.exceptionNow();
            throw failure instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(failure);
        }
    }
}
