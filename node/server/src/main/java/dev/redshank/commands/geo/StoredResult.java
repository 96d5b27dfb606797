package dev.redshank.commands.geo;

import dev.redshank.engine.Call;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.store.Value;
import dev.redshank.type.zset.MemberVisitor;
import dev.redshank.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** Logs what a search stored as DEL and ZADD, for a search that Redis could not repeat. */
final class StoredResult implements MemberVisitor {
    /** A ZADD ends once it is about this long, so that no result is too large for a replica's limits on one command. */
    private static final int BYTES_PER_COMMAND = 64 * 1024;

    private final Call call;
    private final Slice key;
    private @Nullable Effect addition;
    private long bytes;

    private StoredResult(Call call, Slice key) {
        this.call = call;
        this.key = key;
    }

    static void log(Call call, Slice key) {
        call.effect("DEL").add(key).log();
        Value value = call.db().lookupNoEffects(key);
        if (value != null) {
            SortedSetValue set = new SortedSetValue(value);
            StoredResult result = new StoredResult(call, key);
            set.visit(0, set.size(), false, result);
            result.endCommand();
        }
    }

    @Override
    public boolean visit(Slice member, double score) {
        if (addition == null) {
            addition = call.effect("ZADD").add(key);
        }
        String digits = Doubles.format(score);
        addition.add(digits).add(member);
        bytes += digits.length() + member.length();
        if (bytes >= BYTES_PER_COMMAND) {
            endCommand();
        }
        return true;
    }

    private void endCommand() {
        if (addition != null) {
            addition.log();
        }
        addition = null;
        bytes = 0;
    }
}
