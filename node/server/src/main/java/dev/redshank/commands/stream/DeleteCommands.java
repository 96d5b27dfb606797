package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** XDELEX and XACKDEL, which answer for each id. */
final class DeleteCommands {
    private static final int NOT_FOUND = -1;
    private static final int DELETED = 1;
    private static final int STILL_NEEDED = 2;
    private static final String IDS = References.SYNTAX + " IDS numids:int id ...";

    private final Call call;
    private @Nullable References references;
    private int firstId;
    private int idCount;
    private long deleted;

    private DeleteCommands(Call call) {
        this.call = call;
    }

    static void register(CommandGroup group) {
        group.add("xdelex", -5, call -> new DeleteCommands(call).xdelex())
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.REMOVE)
                .doc("8.2.0", "Removes entries, with a choice about those that groups still need.", "key " + IDS);
        group.add("xackdel", -6, call -> new DeleteCommands(call).xackdel())
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.of("RW update delete"))
                .doc("8.2.0", "Marks delivered entries as done, and removes them.", "key group " + IDS);
    }

    private void xdelex() {
        StreamValue stream = Streams.write(call, call.arg(1));
        readOptions(2);
        if (stream == null) {
            replyNoneFound();
        } else {
            replyForEach(id -> delete(stream, id));
        }
    }

    private void xackdel() {
        StreamValue stream = Streams.write(call, call.arg(1));
        readOptions(3);
        ConsumerGroup group = stream == null ? null : stream.groups().find(call.arg(2));
        if (stream == null || group == null) {
            replyNoneFound();
            return;
        }
        replyForEach(id -> {
            if (!group.acknowledge(id)) {
                return NOT_FOUND;
            }
            call.keyspace().countChanges(1);
            return delete(stream, id) == STILL_NEEDED ? STILL_NEEDED : DELETED;
        });
    }

    private int delete(StreamValue stream, StreamId id) {
        if (references == References.ACKED && stream.groups().needs(id)) {
            return STILL_NEEDED;
        }
        if (references == References.DELREF && stream.groups().acknowledge(id)) {
            call.keyspace().countChanges(1);
        }
        if (!stream.delete(id)) {
            return NOT_FOUND;
        }
        deleted++;
        return DELETED;
    }

    private void replyForEach(ToIntFunction<StreamId> action) {
        List<StreamId> ids = Ids.all(call, firstId, idCount);
        call.reply().array(idCount);
        ids.forEach(id -> call.reply().integer(action.applyAsInt(id)));
        if (deleted > 0) {
            call.db().changed(call.arg(1), EventClass.STREAM, "xdel");
        }
    }

    private void replyNoneFound() {
        call.reply().array(idCount);
        for (int i = 0; i < idCount; i++) {
            call.reply().integer(NOT_FOUND);
        }
    }

    private void readOptions(int from) {
        for (int i = from; i < call.count(); i++) {
            if (references == null && References.named(call.arg(i)) != null) {
                references = References.named(call.arg(i));
            } else if (call.is(i, "ids")) {
                long count =
                        call.longArg(call.valueAt(++i), 1, Long.MAX_VALUE, "Number of IDs must be a positive integer");
                if (count >= call.count() - i) {
                    throw ErrorReply.err("The `numids` parameter must match the number of arguments");
                }
                firstId = i + 1;
                idCount = (int) count;
                i += idCount;
            } else {
                throw ErrorReply.syntax();
            }
        }
    }
}
