package dev.redshank.commands.hash;

import dev.redshank.commands.key.ExpiryUnit;
import dev.redshank.engine.Call;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.type.hash.HashValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives fields one new expiry time, or none, or deletes them if that time has passed. It logs only HPEXPIREAT, HPERSIST
 * and HDEL, which every server with field expiry knows.
 */
final class ExpiryChange {
    /**
     * The latest time that Redis accepts, in the year 4199. A Redis replica would refuse a later one and diverge from
     * this node.
     */
    private static final long MAX_UNIX_MS = (1L << 46) - 1;

    private final Call call;
    private final long time;
    private final List<Slice> changed = new ArrayList<>();

    private ExpiryChange(Call call, long time) {
        this.call = call;
        this.time = time;
    }

    static ExpiryChange persist(Call call) {
        return new ExpiryChange(call, Database.NO_EXPIRY);
    }

    /** A change to the time in this argument. */
    static ExpiryChange to(Call call, ExpiryUnit unit, int index) {
        long time = call.longArg(index) < 0 ? -1 : unit.time(call, index);
        if (time < 0 || (time > MAX_UNIX_MS && !call.client().mustBeObeyed())) {
            throw ExpiryUnit.invalid(call);
        }
        return new ExpiryChange(call, time);
    }

    /** Logs a field's expiry again after a logged HSET, which would drop the expiry that the command kept. */
    static void logKeptExpiry(Call call, HashValue hash, Slice field) {
        if (hash.owner().hasExpiringFields() && hash.seek(field) && hash.expiresAt() != Database.NO_EXPIRY) {
            logCounted(call.effect("HPEXPIREAT").add(call.arg(1)).add(hash.expiresAt()), List.of(field));
        }
    }

    static void logDeletion(Call call, List<Slice> fields) {
        if (!fields.isEmpty()) {
            log(call.effect("HDEL").add(call.arg(1)), fields);
        }
    }

    long time() {
        return time;
    }

    boolean deletes() {
        return time != Database.NO_EXPIRY && call.hasPassed(time);
    }

    /** Applies the change to a field. Returns false if the field is missing, or has no expiry to drop. */
    boolean apply(HashValue hash, Slice field) {
        if (!hash.seek(field) || (time == Database.NO_EXPIRY && hash.expiresAt() == Database.NO_EXPIRY)) {
            return false;
        }
        if (deletes()) {
            hash.remove(field);
        } else {
            hash.setExpiry(field, time);
        }
        changed.add(field);
        return true;
    }

    /** Logs and reports what was applied. */
    void finish(@Nullable HashValue hash) {
        if (changed.isEmpty()) {
            return;
        }
        String event;
        if (time == Database.NO_EXPIRY) {
            event = "hpersist";
            logCounted(call.effect("HPERSIST").add(call.arg(1)), changed);
        } else if (deletes()) {
            event = "hexpired";
            call.keyspace().statistics().expiredFields += changed.size();
            logDeletion(call, changed);
        } else {
            event = "hexpire";
            logCounted(call.effect("HPEXPIREAT").add(call.arg(1)).add(time), changed);
        }
        Hashes.changed(call, hash, event, changed);
    }

    private static void logCounted(Effect effect, List<Slice> fields) {
        log(effect.add("FIELDS").add(fields.size()), fields);
    }

    private static void log(Effect effect, List<Slice> fields) {
        fields.forEach(effect::add);
        effect.log();
    }
}
