package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.ConsumerGroups;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;

/** XGROUP: making and removing groups and consumers. */
final class GroupCommands {
    private static final String POSITION = "key group (id|$)";
    private static final String ENTRIES_READ = " [ENTRIESREAD entries-read:int]";

    /** The options of CREATE and SETID. */
    private record Options(boolean createsStream, long entriesRead) {
        static Options parse(Call call, boolean creating) {
            boolean createsStream = false;
            long entriesRead = ConsumerGroup.UNKNOWN;
            for (int i = 5; i < call.count(); i++) {
                if (creating && call.is(i, "mkstream")) {
                    createsStream = true;
                } else if (call.is(i, "entriesread") && i + 1 < call.count()) {
                    entriesRead = call.longArg(++i);
                    if (entriesRead < ConsumerGroup.UNKNOWN) {
                        throw ErrorReply.err("value for ENTRIESREAD must be positive or -1");
                    }
                } else {
                    throw call.subcommandSyntax();
                }
            }
            return new Options(createsStream, entriesRead);
        }

        /** A group cannot have read more than was ever added.  */
        long entriesReadOf(StreamValue stream) {
            return Math.min(entriesRead, stream.entriesAdded());
        }
    }

    private GroupCommands() {}

    static void register(CommandGroup group) {
        group.container("xgroup", "5.0.0", "Manages consumer groups.");
        group.add("xgroup|create", -5, GroupCommands::create)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(2, KeyUse.INSERT)
                .doc("5.0.0", "Creates a group.", POSITION + " [MKSTREAM]" + ENTRIES_READ);
        group.add("xgroup|setid", -5, GroupCommands::setid)
                .flags(Flag.WRITE)
                .key(2, KeyUse.UPDATE)
                .doc("5.0.0", "Sets the id after which a group reads.", POSITION + ENTRIES_READ);
        group.add("xgroup|destroy", 4, GroupCommands::destroy)
                .flags(Flag.WRITE)
                .key(2, KeyUse.REMOVE)
                .doc("5.0.0", "Removes a group.", "key group");
        group.add("xgroup|createconsumer", 5, GroupCommands::createConsumer)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(2, KeyUse.INSERT)
                .doc("6.2.0", "Adds a consumer to a group.", "key group consumer");
        group.add("xgroup|delconsumer", 5, GroupCommands::deleteConsumer)
                .flags(Flag.WRITE)
                .key(2, KeyUse.REMOVE)
                .doc("5.0.0", "Removes a consumer and its pending entries.", "key group consumer");
    }

    private static void create(Call call) {
        Options options = Options.parse(call, true);
        StreamValue stream = options.createsStream() ? Streams.write(call, call.arg(2)) : stream(call);
        if (call.count() > 8) {
            throw call.subcommandSyntax();
        }
        StreamId id = !call.is(4, "$") ? Ids.exact(call.arg(4)) : stream == null ? StreamId.MIN : stream.lastId();
        if (stream == null) {
            stream = Streams.create(call, call.arg(2));
            stream.groups().add(call.arg(3), id, options.entriesReadOf(stream));
            call.db().changed(call.arg(2), EventClass.STREAM, "xgroup-create");
        } else if (stream.groups().find(call.arg(3)) == null) {
            stream.groups().add(call.arg(3), id, options.entriesReadOf(stream));
            changed(call, "xgroup-create");
        } else {
            throw new ErrorReply("BUSYGROUP Consumer Group name already exists");
        }
        call.reply().ok();
    }

    private static void setid(Call call) {
        Options options = Options.parse(call, false);
        StreamValue stream = stream(call);
        ConsumerGroup group = Streams.subcommandGroup(call, stream);
        if (call.count() > 7) {
            throw call.subcommandSyntax();
        }
        group.setPosition(call.is(4, "$") ? stream.lastId() : Ids.bound(call.arg(4), 0), options.entriesReadOf(stream));
        call.reply().ok();
        changed(call, "xgroup-setid");
    }

    private static void destroy(Call call) {
        ConsumerGroups groups = stream(call).groups();
        ConsumerGroup group = groups.find(call.arg(3));
        call.reply().oneOrZero(group != null);
        if (group != null) {
            groups.remove(group);
            changed(call, "xgroup-destroy");
            call.signalKeyAsReady(call.arg(2));
        }
    }

    private static void createConsumer(Call call) {
        ConsumerGroup group = Streams.subcommandGroup(call, stream(call));
        boolean isNew = group.findConsumer(call.arg(4)) == null;
        call.reply().oneOrZero(isNew);
        if (isNew) {
            group.addConsumer(call.arg(4), call.nowMs(), GroupConsumer.NEVER);
            changed(call, "xgroup-createconsumer");
        }
    }

    private static void deleteConsumer(Call call) {
        ConsumerGroup group = Streams.subcommandGroup(call, stream(call));
        GroupConsumer consumer = group.findConsumer(call.arg(4));
        call.reply().integer(consumer == null ? 0 : consumer.pendingCount());
        if (consumer != null) {
            group.removeConsumer(consumer);
            changed(call, "xgroup-delconsumer");
        }
    }

    private static StreamValue stream(Call call) {
        StreamValue stream = Streams.write(call, call.arg(2));
        if (stream == null) {
            throw ErrorReply.err("The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to"
                    + " use the MKSTREAM option to create an empty stream automatically.");
        }
        return stream;
    }

    /**
     * Reports a change to a group. It is logged and a notification is sent, but WATCH and tracking do not hear of it.
     */
    private static void changed(Call call, String event) {
        call.keyspace().countChanges(1);
        call.db().notifyKeyspaceEvent(call.arg(2), EventClass.STREAM, event);
    }
}
