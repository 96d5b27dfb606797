package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.type.stream.Producers;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adding and removing a stream's entries. */
final class StreamEdits {
    private StreamEdits() {}

    static void register(CommandGroup group) {
        group.add("xadd", -5, StreamEdits::xadd)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .tips("nondeterministic_output")
                .doc(
                        "5.0.0",
                        "Adds an entry to a stream.",
                        "key [NOMKSTREAM] " + References.SYNTAX
                                + " [IDMPAUTO producer-id|IDMP producer-id idempotent-id] [" + TrimOptions.SYNTAX
                                + "] (*|id) (field value) ...");
        group.add("xtrim", -4, StreamEdits::xtrim)
                .flags(Flag.WRITE)
                .key(1, KeyUse.REMOVE)
                .tips("nondeterministic_output")
                .doc(
                        "5.0.0",
                        "Removes a stream's oldest entries.",
                        "key " + TrimOptions.SYNTAX + " " + References.SYNTAX);
        group.add("xdel", -3, StreamEdits::xdel)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.REMOVE)
                .doc("5.0.0", "Removes entries by their ids.", "key id ...");
        group.add("xsetid", -3, StreamEdits::xsetid)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc(
                        "5.0.0",
                        "Sets a stream's last id and counters.",
                        "key last-id [ENTRIESADDED entries-added:int] [MAXDELETEDID max-deleted-id]");
    }

    private static void xadd(Call call) {
        TrimOptions options = new TrimOptions(call, true);
        int idIndex = options.nextIndex();
        StreamId asked = idIndex == call.count() || call.is(idIndex, "*") ? null : askedId(call.arg(idIndex));
        Slice producer = options.producer();
        // A primary logs the id that it has chosen.
        if (producer != null && asked != null && !call.client().mustBeObeyed()) {
            throw ErrorReply.err("syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs");
        }
        options.check();
        int from = idIndex + 1;
        if (call.count() - from < 2 || (call.count() - from) % 2 != 0) {
            throw call.wrongArity();
        }
        boolean openSequence = Ids.leavesSequenceOpen(call.arg(idIndex));
        if (StreamId.MIN.equals(asked) && !openSequence) {
            throw ErrorReply.err("The ID specified in XADD must be greater than 0-0");
        }
        StreamValue stream = Streams.write(call, call.arg(1));
        if (stream == null && !options.createsStream()) {
            call.reply().nil();
            return;
        }
        if (stream != null && producer != null && asked == null && answersDuplicate(call, stream, producer, options)) {
            return;
        }
        StreamId id = newId(stream == null ? StreamId.MIN : stream.lastId(), asked, openSequence, call.nowMs());
        if (!StreamValue.canHold(call.request(), from)) {
            throw ErrorReply.err("Elements are too large to be stored");
        }
        add(call, stream == null ? Streams.create(call, call.arg(1)) : stream, id, options);
    }

    private static boolean answersDuplicate(Call call, StreamValue stream, Slice producer, TrimOptions options) {
        Producers producers = stream.producers();
        StreamId earlier = producers.find(producer, options.idempotentId());
        // A primary logs only duplicates with an open id. This node may have forgotten the original by its own clock.
        if (earlier == null && !call.client().mustBeObeyed()) {
            return false;
        }
        producers.setCounters(producers.added(), producers.duplicates() + 1);
        call.reply().bulk(Objects.requireNonNullElse(earlier, StreamId.MIN).toString());
        call.keyspace().countChanges(1);
        Effect effect =
                call.effect("XADD").add(call.arg(1)).add("IDMP").add(producer).add(options.idempotentId());
        effect.add("*").add("").add("").log();
        return true;
    }

    private static StreamId askedId(Slice text) {
        return Ids.exact(Ids.leavesSequenceOpen(text) ? text.part(0, text.length() - 2) : text);
    }

    private static StreamId newId(StreamId last, @Nullable StreamId asked, boolean openSequence, long nowMs) {
        if (last.equals(StreamId.MAX)) {
            throw ErrorReply.err("The stream has exhausted the last possible ID, unable to add more items");
        }
        if (asked == null) {
            return Long.compareUnsigned(nowMs, last.ms()) > 0 ? new StreamId(nowMs, 0) : last.next();
        }
        StreamId id = openSequence && asked.ms() == last.ms() ? new StreamId(last.ms(), last.sequence() + 1) : asked;
        if (!id.isAfter(last)) {
            throw ErrorReply.err("The ID specified in XADD is equal or smaller than the target stream top item");
        }
        return id;
    }

    private static void add(Call call, StreamValue stream, StreamId id, TrimOptions options) {
        Slice key = call.arg(1);
        int from = options.nextIndex() + 1;
        String idText = id.toString();
        stream.append(id, call.request(), from);
        call.reply().bulk(idText);
        call.db().changed(key, EventClass.STREAM, "xadd");
        boolean trimmed = options.trim(stream) > 0;
        if (trimmed) {
            call.db().notifyKeyspaceEvent(key, EventClass.STREAM, "xtrim");
        }
        Effect effect = call.effect("XADD").add(key);
        if (trimmed) {
            options.addExactTrim(effect, stream);
        }
        Slice producer = options.producer();
        if (producer != null) {
            Slice idempotentId = options.idempotentId();
            ProducerCommands.record(stream, producer, idempotentId, id);
            effect.add("IDMP").add(producer).add(idempotentId);
        }
        effect.add(idText);
        for (int i = from; i < call.count(); i++) {
            effect.add(call.arg(i));
        }
        effect.log();
    }

    private static void xtrim(Call call) {
        TrimOptions options = new TrimOptions(call, false);
        if (options.nextIndex() < call.count()) {
            throw ErrorReply.syntax();
        }
        options.check();
        StreamValue stream = Streams.write(call, call.arg(1));
        long removed = stream == null ? 0 : options.trim(stream);
        replyRemoved(call, removed, "xtrim");
        if (stream != null && removed > 0) {
            options.addExactTrim(call.effect("XTRIM").add(call.arg(1)), stream).log();
        }
    }

    private static void xdel(Call call) {
        StreamValue stream = Streams.write(call, call.arg(1));
        long removed = 0;
        if (stream != null) {
            for (StreamId id : Ids.allFrom(call, 2)) {
                removed += stream.delete(id) ? 1 : 0;
            }
        }
        replyRemoved(call, removed, "xdel");
    }

    private static void replyRemoved(Call call, long removed, String event) {
        call.reply().integer(removed);
        if (removed > 0) {
            call.keyspace().countChanges(removed - 1);
            call.db().changed(call.arg(1), EventClass.STREAM, event);
        }
    }

    private static void xsetid(Call call) {
        StreamId id = Ids.exact(call.arg(2));
        long entriesAdded = -1;
        StreamId maxDeletedId = StreamId.MIN;
        for (int i = 3; i < call.count(); i += 2) {
            if (call.is(i, "entriesadded")) {
                entriesAdded = call.longArg(call.valueAt(i + 1));
                refuseIf(entriesAdded < 0, "entries_added must be positive");
            } else if (call.is(i, "maxdeletedid")) {
                maxDeletedId = Ids.exact(call.arg(call.valueAt(i + 1)));
                requireNotBefore(id, maxDeletedId, "the provided max_deleted_entry_id");
            } else {
                throw ErrorReply.syntax();
            }
        }
        StreamValue stream = Streams.existing(Streams.write(call, call.arg(1)));
        requireNotBefore(id, stream.maxDeletedId(), "current max_deleted_entry_id");
        requireNotBefore(id, stream.lastLiveId(), "the target stream top item");
        refuseIf(
                entriesAdded >= 0 && entriesAdded < stream.length(),
                "The entries_added specified in XSETID is smaller than the target stream length");
        stream.setHistory(
                id,
                entriesAdded < 0 ? stream.entriesAdded() : entriesAdded,
                maxDeletedId.equals(StreamId.MIN) ? stream.maxDeletedId() : maxDeletedId);
        call.reply().ok();
        call.db().changed(call.arg(1), EventClass.STREAM, "xsetid");
    }

    private static void requireNotBefore(StreamId id, StreamId least, String what) {
        refuseIf(least.isAfter(id), "The ID specified in XSETID is smaller than " + what);
    }

    private static void refuseIf(boolean wrong, String message) {
        if (wrong) {
            throw ErrorReply.err(message);
        }
    }
}
