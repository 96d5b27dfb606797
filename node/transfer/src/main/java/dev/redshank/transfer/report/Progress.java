package dev.redshank.transfer.report;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a command has done so far. All of its threads share one. */
public final class Progress {
    /** How many problems of each kind are printed. The rest are only counted. */
    private static final int SHOWN_PROBLEMS = 20;

    private record ProblemCount(long count, String first) {}

    private final Consumer<String> notes;
    private final LongAdder keys = new LongAdder();
    private final LongAdder bytes = new LongAdder();
    private final Map<Problem, ProblemCount> problems = new EnumMap<>(Problem.class);
    private Status.Phase phase = Status.Phase.WAITING;
    private String message = "";
    private @Nullable Long totalBytes;
    private @Nullable Long lagBytes;
    private @Nullable Long lagSeconds;
    private @Nullable String backup;
    private @Nullable List<Status.Listed> backups;
    private volatile boolean cancelled;
    private volatile boolean skipsUnknownTypes;

    public Progress(Consumer<String> notes) {
        this.notes = notes;
    }

    public synchronized void enter(Status.Phase next, String text) {
        phase = next;
        message = MessageText.line(text);
    }

    /** Resets the counters for a new copy. Earlier problems are dropped too, since they concern a copy that is gone. */
    public synchronized void startCounting(@Nullable Long expectedBytes) {
        keys.reset();
        bytes.reset();
        problems.clear();
        totalBytes = expectedBytes;
    }

    public void addKeys(long count) {
        keys.add(count);
    }

    public void addBytes(long count) {
        bytes.add(count);
    }

    public synchronized void setLag(@Nullable Long behindBytes, @Nullable Long behindSeconds) {
        lagBytes = behindBytes;
        lagSeconds = behindSeconds;
    }

    public synchronized void setBackup(String location) {
        backup = location;
    }

    public synchronized void setBackups(List<Status.Listed> listed) {
        backups = listed;
    }

    public void note(String text) {
        notes.accept(MessageText.line(text));
    }

    public synchronized void problem(Problem kind, String what) {
        ProblemCount seen =
                problems.merge(kind, new ProblemCount(1, what), (old, _) -> new ProblemCount(old.count + 1, old.first));
        if (seen.count <= SHOWN_PROBLEMS) {
            note("not carried over: " + what + ": " + kind.description);
        }
    }

    public synchronized Status status() {
        List<String> summary = problems.entrySet().stream()
                .map(entry -> MessageText.line(entry.getKey().description + ": "
                        + MessageText.count(entry.getValue().count, "time") + ", first " + entry.getValue().first))
                .toList();
        return new Status(
                phase, message, keys.sum(), bytes.sum(), totalBytes, lagBytes, lagSeconds, backup, summary, backups);
    }

    /** Makes a key of an unknown type a problem to report, instead of the end of the command. */
    public void skipUnknownTypes(boolean skip) {
        skipsUnknownTypes = skip;
    }

    public boolean skipsUnknownTypes() {
        return skipsUnknownTypes;
    }

    public void cancel() {
        cancelled = true;
    }

    public void checkCancelled() {
        if (cancelled) {
            throw new TransferException("interrupted before it had finished");
        }
    }

    public void pause(Duration time) {
        LockSupport.parkNanos(time.toNanos());
        checkCancelled();
    }
}
