package dev.redshank.sentinel;

import dev.redshank.log.Log;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The queue of scripts to run. One that exits with 1 or is ended by a signal is retried, with a delay that doubles. */
final class ScriptQueue {
    static final int MAX_QUEUED = 256;
    static final int MAX_RUNNING = 16;
    static final int MAX_ATTEMPTS = 10;

    /** As a shell reports it, a signal is an exit status of this plus its number. */
    private static final int SIGNALLED = 128;

    private final SentinelContext context;
    private final List<ScriptCall> queue = new ArrayList<>();
    private int running;

    ScriptQueue(SentinelContext context) {
        this.context = context;
    }

    List<ScriptCall> all() {
        return Collections.unmodifiableList(queue);
    }

    int running() {
        return running;
    }

    void schedule(List<String> command) {
        if (queue.size() == MAX_QUEUED) {
            ScriptCall oldest =
                    queue.stream().filter(run -> !run.running).findFirst().orElseThrow();
            queue.remove(oldest);
            context.host
                    .log()
                    .warning("Dropping the oldest call of " + oldest.command().getFirst() + ": " + MAX_QUEUED
                            + " scripts are queued");
        }
        queue.add(new ScriptCall(command, context.nowMs()));
    }

    void tick() {
        for (ScriptCall run : queue) {
            if (!run.running && running < MAX_RUNNING && context.nowMs() >= run.startAtMs) {
                running++;
                run.running = true;
                run.killed = false;
                run.attempts++;
                run.startAtMs = context.nowMs();
                context.host.start(run);
            } else if (run.running
                    && !run.killed
                    && context.since(run.startAtMs) > context.ms(Timing.SCRIPT_MAX_RUNTIME)) {
                run.killed = true;
                context.events.emit(
                        Log.Level.WARNING, "-script-timeout", run.command().getFirst() + " " + run.pid);
                context.host.kill(run);
            }
        }
    }

    void onEnded(ScriptCall run, int status) {
        running--;
        run.running = false;
        run.pid = 0;
        boolean signalled = status > SIGNALLED;
        if ((signalled || status == 1) && run.attempts < MAX_ATTEMPTS) {
            run.startAtMs = context.nowMs() + (context.ms(Timing.SCRIPT_RETRY_DELAY) << (run.attempts - 1));
            return;
        }
        queue.remove(run);
        if (status != 0) {
            String outcome = signalled ? (status - SIGNALLED) + " 0" : "0 " + status;
            context.events.emit(
                    Log.Level.WARNING, "-script-error", run.command().getFirst() + " " + outcome);
        }
    }
}
