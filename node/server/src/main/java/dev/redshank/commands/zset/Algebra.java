package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.zset.MemberVisitor;
import dev.redshank.type.zset.SortedSetBuilder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;

/** The inputs and options of a union, an intersection or a difference, and the work of each. */
final class Algebra {
    /** What a command does with the result, which decides the options that it takes. */
    enum Use {
        REPLY,
        STORE,
        COUNT
    }

    enum Operation {
        UNION,
        INTERSECTION,
        DIFFERENCE
    }

    private enum Aggregate implements DoubleBinaryOperator {
        SUM,
        MIN,
        MAX,
        /** Sums the weights, whatever the scores. */
        COUNT;

        @Override
        public double applyAsDouble(double soFar, double next) {
            return switch (this) {
                case SUM, COUNT -> zeroIfNaN(soFar + next);
                case MIN -> next < soFar ? next : soFar;
                case MAX -> next > soFar ? next : soFar;
            };
        }
    }

    private record Input(Operand operand, int size, double weight) {}

    private final Operation operation;
    private final List<Input> inputs = new ArrayList<>();
    private Aggregate aggregate = Aggregate.SUM;
    private boolean withScores;
    private long limit;
    private long counted;

    Algebra(Call call, Operation operation, Use use) {
        this.operation = operation;
        int firstKey = use == Use.STORE ? 3 : 2;
        long keys = call.longArg(firstKey - 1);
        if (keys < 1) {
            throw ErrorReply.err(
                    "at least 1 input key is needed for '" + call.command().name() + "' command");
        }
        if (keys > call.count() - firstKey) {
            throw ErrorReply.syntax();
        }
        for (int i = 0; i < keys; i++) {
            Operand operand = Operand.of(call.db().lookupForRead(call.arg(firstKey + i)));
            inputs.add(new Input(operand, operand.size(), 1));
        }
        for (int i = firstKey + inputs.size(); i < call.count(); ) {
            i = readOption(call, i, use);
        }
        // The smallest input goes first. That saves work, and it is the order in which Redis adds scores, on which sums
        // depend.
        if (operation != Operation.DIFFERENCE) {
            inputs.sort(Comparator.comparingInt(Input::size));
        }
    }

    boolean withScores() {
        return withScores;
    }

    void computeInto(SortedSetBuilder result) {
        MemberVisitor collector = (member, score) -> {
            result.merge(member, score, aggregate);
            return true;
        };
        switch (operation) {
            case UNION -> inputs.forEach(input -> visitWeighted(input, collector));
            case INTERSECTION -> intersect(collector);
            case DIFFERENCE -> subtract(collector, result);
        }
    }

    long countIntersection() {
        intersect((_, _) -> ++counted != limit);
        return counted;
    }

    /** Reads one option, and returns the index after it. */
    private int readOption(Call call, int index, Use use) {
        boolean combinesScores = operation != Operation.DIFFERENCE && use != Use.COUNT;
        if (combinesScores && call.is(index, "weights")) {
            call.valueAt(index + inputs.size());
            for (int i = 0; i < inputs.size(); i++) {
                double weight = call.doubleArg(index + 1 + i, "weight value is not a float");
                inputs.set(i, new Input(inputs.get(i).operand(), inputs.get(i).size(), weight));
            }
            return index + 1 + inputs.size();
        }
        if (combinesScores && call.is(index, "aggregate")) {
            aggregate = Stream.of(Aggregate.values())
                    .filter(candidate -> call.is(index + 1, candidate.name()))
                    .findFirst()
                    .orElseThrow(ErrorReply::syntax);
            return index + 2;
        }
        if (use == Use.COUNT && call.is(index, "limit")) {
            limit = call.longArg(call.valueAt(index + 1), 0, Long.MAX_VALUE, "LIMIT can't be negative");
            return index + 2;
        }
        if (use == Use.REPLY && call.is(index, "withscores")) {
            withScores = true;
            return index + 1;
        }
        throw ErrorReply.syntax();
    }

    private void intersect(MemberVisitor visitor) {
        List<Input> others = inputs.subList(1, inputs.size());
        visitWeighted(inputs.getFirst(), (member, firstScore) -> {
            double combined = firstScore;
            for (Input other : others) {
                double score = other.operand().score(member);
                if (Double.isNaN(score)) {
                    return true;
                }
                combined = aggregate.applyAsDouble(combined, weighted(score, other));
            }
            return visitor.visit(member, combined);
        });
    }

    /**
     * Looks each member of the first input up in the others, unless there are so many that removing their members is
     * less work.
     */
    private void subtract(MemberVisitor visitor, SortedSetBuilder result) {
        Input first = inputs.getFirst();
        List<Input> others = inputs.subList(1, inputs.size());
        long otherMembers = others.stream().mapToLong(Input::size).sum();
        if ((long) first.size() * others.size() / 2 > first.size() + otherMembers) {
            first.operand().visit(visitor);
            others.forEach(other -> other.operand().visit((member, _) -> {
                result.remove(member);
                return result.size() > 0;
            }));
            return;
        }
        first.operand().visit((member, score) -> {
            for (Input other : others) {
                if (!Double.isNaN(other.operand().score(member))) {
                    return true;
                }
            }
            return visitor.visit(member, score);
        });
    }

    private double weighted(double score, Input input) {
        return aggregate == Aggregate.COUNT ? input.weight() : score * input.weight();
    }

    private void visitWeighted(Input input, MemberVisitor visitor) {
        input.operand().visit((member, score) -> visitor.visit(member, zeroIfNaN(weighted(score, input))));
    }

    /** Infinity times zero, and the sum of the two infinities, count as zero. */
    private static double zeroIfNaN(double score) {
        return Double.isNaN(score) ? 0 : score;
    }
}
