package dev.redshank.simulation;

import dev.redshank.operator.plan.Step;
import dev.redshank.operator.status.ReconcileProblem;
import dev.redshank.rig.Rig;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The trace of a run, and how often the operator has carried out each kind of step. */
final class StepLog {
    private static final boolean PRINTS = Boolean.getBoolean("redshank.rig.log");

    private final Rig rig;
    private final List<String> lines = new ArrayList<>();
    private final SortedMap<String, Long> counts = new TreeMap<>();
    private String lastText = "";

    StepLog(Rig rig) {
        this.rig = rig;
    }

    List<String> lines() {
        return List.copyOf(lines);
    }

    SortedMap<String, Long> counts() {
        return new TreeMap<>(counts);
    }

    void count(String what) {
        counts.merge(what, 1L, Long::sum);
    }

    void add(String text) {
        if (!text.equals(lastText)) {
            lastText = text;
            lines.add(rig.unixMs() - Rig.START_UNIX_MS + " ms " + text);
            if (PRINTS) {
                System.out.println(lines.getLast());
            }
        }
    }

    void add(Step step, boolean executed, List<ReconcileProblem> problems) {
        String kind = step instanceof Step.Promote promote
                ? "Promote " + promote.how()
                : step.getClass().getSimpleName();
        if (executed) {
            count(kind);
        }
        add(kind + ": " + step.message()
                + problems.stream().map(problem -> ". " + problem.message()).collect(Collectors.joining()));
    }
}
