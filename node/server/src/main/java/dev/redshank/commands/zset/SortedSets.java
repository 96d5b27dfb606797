package dev.redshank.commands.zset;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.zset.SortedSetBuilder;
import dev.redshank.type.zset.SortedSetType;
import dev.redshank.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** How commands find, store and report on sorted sets. */
public final class SortedSets {
    private SortedSets() {}

    public static @Nullable SortedSetValue read(Call call, int keyIndex) {
        return view(call.db().lookupForRead(call.arg(keyIndex), SortedSetType.DEFINITION));
    }

    public static @Nullable SortedSetValue write(Call call, int keyIndex) {
        return view(call.db().lookupForWrite(call.arg(keyIndex), SortedSetType.DEFINITION));
    }

    /** Puts a result in place of whatever its key holds, or deletes that if the result is empty. Replies with its size. */
    public static void store(Call call, Slice key, SortedSetBuilder result, String event) {
        ElementCommands.store(call, key, result.forStorage().value(), result.size(), EventClass.ZSET, event);
    }

    /** Reports that this many members changed, if any did, and deletes the set if that left it empty. */
    static void changed(Call call, Slice key, SortedSetValue set, int members, String event) {
        if (members == 0) {
            return;
        }
        boolean empty = set.size() == 0;
        if (empty) {
            call.db().delete(set.value());
        }
        call.keyspace().countChanges(members - 1L);
        call.db().changed(key, EventClass.ZSET, event);
        if (empty) {
            call.db().notifyKeyspaceEvent(key, EventClass.GENERIC, "del");
        }
    }

    private static @Nullable SortedSetValue view(@Nullable Value value) {
        return value == null ? null : new SortedSetValue(value);
    }
}
