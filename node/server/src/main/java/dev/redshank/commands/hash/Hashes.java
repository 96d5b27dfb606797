package dev.redshank.commands.hash;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.store.Database;
import dev.redshank.store.EventClass;
import dev.redshank.store.pack.ListpackFormat;
import dev.redshank.type.hash.FieldExpiry;
import dev.redshank.type.hash.HashType;
import dev.redshank.type.hash.HashValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the commands for hashes share. Their key is always the first argument. */
final class Hashes {
    private Hashes() {}

    static @Nullable HashValue read(Call call) {
        return FieldExpiry.read(call.db(), call.arg(1));
    }

    /** Looks the hash up for a change to these fields, and first deletes those of them that have expired. */
    static @Nullable HashValue write(Call call, FieldList fields) {
        Database database = call.db();
        HashValue hash = FieldExpiry.open(database, database.lookupForWrite(call.arg(1), HashType.DEFINITION));
        for (int i = 0; hash != null && i < fields.size() && FieldExpiry.hasDueFields(database, hash.owner()); i++) {
            if (!FieldExpiry.deleteIfDue(database, hash.owner(), fields.field(i))) {
                return null;
            }
        }
        return hash;
    }

    static HashValue orCreate(Call call, @Nullable HashValue found) {
        return found != null
                ? found
                : HashValue.create(call.db().create(call.arg(1), HashType.DEFINITION, ListpackFormat.EMPTY_BYTES));
    }

    static @Nullable Slice get(@Nullable HashValue hash, Slice field) {
        return hash == null ? null : hash.get(field);
    }

    /** Reports that these fields changed, if any did, and deletes the key if none is left. */
    static void changed(Call call, @Nullable HashValue hash, String event, List<Slice> fields) {
        if (hash != null && !fields.isEmpty()) {
            call.db().notifyFieldEvent(call.arg(1), event, fields);
            ElementCommands.changed(call, hash.owner(), hash.isEmpty(), EventClass.HASH, event, fields.size());
        }
    }
}
