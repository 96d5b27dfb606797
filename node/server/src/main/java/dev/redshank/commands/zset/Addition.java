package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.zset.SortedSetType;
import dev.redshank.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** Adds members to the set at a command's first key, under the conditions of ZADD, and counts what it did. */
public final class Addition {
    /** Which members may be written, and how. */
    public record Options(
            boolean onlyNew, boolean onlyExisting, boolean onlyGreater, boolean onlyLess, boolean increments) {}

    private final Call call;
    private final Options options;
    private final @Nullable SortedSetValue set;
    private int added;
    private int updated;

    /**
     * Looks the key up, and may create it. So the caller must have checked the arguments, and must then add a member.
     */
    public Addition(Call call, Options options, int members) {
        this.call = call;
        this.options = options;
        SortedSetValue found = SortedSets.write(call, 1);
        set = found != null || options.onlyExisting()
                ? found
                : SortedSetValue.create(call.db().create(call.arg(1), SortedSetType.DEFINITION, 0));
        if (set != null) {
            set.expect(members);
        }
    }

    /** Writes a member, and returns its new score, or NaN if a condition kept it from being written. */
    public double put(Slice member, double given) {
        if (set == null) {
            return Double.NaN;
        }
        double old = set.score(member);
        boolean isNew = Double.isNaN(old);
        if (isNew ? options.onlyExisting() : options.onlyNew()) {
            return Double.NaN;
        }
        if (isNew) {
            set.insert(member, given);
            added++;
            return given;
        }
        double score = options.increments() ? old + given : given;
        if (Double.isNaN(score)) {
            throw ErrorReply.err("resulting score is not a number (NaN)");
        }
        if ((options.onlyGreater() && score <= old) || (options.onlyLess() && score >= old)) {
            return Double.NaN;
        }
        if (score != old) {
            set.update(member, score);
            updated++;
        }
        return score;
    }

    /** Reports the changes, and returns how many members were added, with those that were updated if asked. */
    public int finish(boolean countUpdates) {
        if (set != null) {
            SortedSets.changed(call, call.arg(1), set, added + updated, options.increments() ? "zincr" : "zadd");
        }
        return countUpdates ? added + updated : added;
    }
}
