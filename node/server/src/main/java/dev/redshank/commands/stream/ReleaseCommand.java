package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.StreamId;
import java.util.stream.Stream;

/** One XNACK, which takes pending entries from their consumers, so that any claim gets them first. */
final class ReleaseCommand {
    private enum Mode {
        /** The delivery does not count. */
        SILENT,
        FAIL,
        /** The entry is marked as one that cannot be processed. */
        FATAL
    }

    private final Call call;
    private int firstId;
    private int idCount;
    private long deliveries = -1;
    private boolean force;

    private ReleaseCommand(Call call) {
        this.call = call;
    }

    static void register(CommandGroup group) {
        group.add("xnack", -7, call -> new ReleaseCommand(call).run())
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc(
                        "8.8.0",
                        "Gives pending entries back to their group.",
                        "key group (SILENT|FAIL|FATAL) IDS numids:int id ... [RETRYCOUNT count:int] [FORCE]");
    }

    private void run() {
        GroupWriter writer = new GroupWriter(call, call.arg(1), Streams.write(call, call.arg(1)), call.arg(2));
        Mode mode = Stream.of(Mode.values())
                .filter(each -> call.is(3, each.name()))
                .findFirst()
                .orElseThrow(() -> ErrorReply.err("mode must be SILENT, FAIL, or FATAL"));
        readOptions();
        long released = 0;
        for (StreamId id : Ids.all(call, firstId, idCount)) {
            PendingEntry pending = writer.group().findPending(id);
            if (pending != null || (force && writer.stream().find(id) != null)) {
                writer.stream().markNewer(true);
                writer.group()
                        .put(PendingEntry.released(
                                id, deliveriesAfter(mode, pending == null ? 0 : pending.deliveries())));
                released++;
            }
        }
        call.keyspace().countChanges(released);
        call.signalKeyAsReady(call.arg(1));
        call.reply().integer(released);
    }

    private long deliveriesAfter(Mode mode, long before) {
        return deliveries >= 0
                ? deliveries
                : switch (mode) {
                    case SILENT -> Math.max(0, before - 1);
                    case FAIL -> before;
                    case FATAL -> Long.MAX_VALUE;
                };
    }

    private void readOptions() {
        for (int i = 4; i < call.count(); i++) {
            boolean hasValue = i + 1 < call.count();
            if (hasValue && call.is(i, "ids")) {
                long count = call.longArg(++i, 1, Long.MAX_VALUE, "numids must be a positive integer");
                if (count >= call.count() - i) {
                    throw ErrorReply.err("number of IDs doesn't match numids");
                }
                firstId = i + 1;
                idCount = (int) count;
                i += idCount;
            } else if (hasValue && call.is(i, "retrycount")) {
                deliveries = call.longArg(++i);
                if (deliveries < 0) {
                    throw ErrorReply.err("Invalid RETRYCOUNT value, must be >= 0");
                }
            } else if (call.is(i, "force")) {
                force = true;
            } else {
                throw ErrorReply.err("Unrecognized XNACK option '" + Streams.shown(call.arg(i)) + "'");
            }
        }
        if (idCount == 0) {
            throw ErrorReply.err("syntax error, expected IDS keyword");
        }
    }
}
