package dev.redshank.cluster.migration;

import dev.redshank.cluster.core.ClusterContext;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.core.RefusedException;
import dev.redshank.cluster.topology.NodeId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The running jobs, and the latest that have ended. */
public final class MoveJobs {
    private static final int MAX_REMEMBERED = 1000;

    private final ClusterContext context;
    private final Deque<MoveJob> newestFirst = new ArrayDeque<>();
    private final Map<MoveJob.State, Long> ended = new EnumMap<>(MoveJob.State.class);
    private List<MoveJob> running = List.of();

    MoveJobs(ClusterContext context) {
        this.context = context;
    }

    public List<MoveJob> newestFirst() {
        return List.copyOf(newestFirst);
    }

    public List<MoveJob> running() {
        return running;
    }

    public long countEnded(MoveJob.State state) {
        return ended.getOrDefault(state, 0L);
    }

    @Nullable
    MoveJob find(NodeId id) {
        return running.stream()
                .filter(job -> job.move().id().equals(id))
                .findAny()
                .orElse(null);
    }

    void add(MoveJob job) {
        context.log().notice(job + " begins, of slots " + job.move().slots());
        newestFirst.addFirst(job);
        running = Stream.concat(running.stream(), Stream.of(job)).toList();
        Iterator<MoveJob> oldestFirst = newestFirst.descendingIterator();
        while (newestFirst.size() > MAX_REMEMBERED) {
            if (oldestFirst.next().isOver()) {
                oldestFirst.remove();
            }
        }
    }

    void end(MoveJob job, MoveJob.State state, String why) {
        job.end(state, why);
        ended.merge(state, 1L, Long::sum);
        running = running.stream().filter(other -> !other.isOver()).toList();
    }

    void fail(MoveJob job, String why) {
        end(job, MoveJob.State.FAILED, why);
    }

    /** Throws unless this many more moves fit. */
    void checkRoomFor(int more) {
        long unattended = context.moveRecords().all().stream()
                .filter(move -> find(move.id()) == null)
                .count();
        RefusedException.refuseIf(
                running.size() + unattended + more > Move.MAX_OPEN,
                "A node takes part in at most " + Move.MAX_OPEN + " slot migrations at once");
    }
}
