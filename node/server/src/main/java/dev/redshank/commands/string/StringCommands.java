package dev.redshank.commands.string;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringListener;
import dev.redshank.type.string.StringType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reading strings, and changing parts of them. */
public final class StringCommands {
    private StringCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("string", Category.STRING);
        group.add("get", 2, call -> reply(call, call.db().lookupForRead(call.arg(1), StringType.DEFINITION)))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ)
                .doc("1.0.0", "Reads a string.", "key");
        group.add("mget", -2, StringCommands::mget)
                .flags(Flag.READONLY, Flag.FAST)
                .keys(1, -1, 1, KeyUse.READ)
                .tips("request_policy:multi_shard")
                .doc("1.0.0", "Reads several strings.", "key ...");
        group.add("getdel", 2, StringCommands::getdel)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.TAKE)
                .doc("6.2.0", "Reads a string and deletes it.", "key");
        group.add("delifeq", 3, StringCommands::delifeq)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.DELETE)
                .doc("9.0.0", "Deletes a string if it has this value.", "key value");
        group.add(
                        "strlen",
                        2,
                        call -> call.reply()
                                .integer(length(call.db().lookupForRead(call.arg(1), StringType.DEFINITION))))
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.INSPECT)
                .doc("2.2.0", "Gives a string's length in bytes.", "key");
        group.add("delex", -2, StringCommands::delex)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.of("RW delete variable_flags"))
                .findKeysWith((request, keys) ->
                        keys.add(request.get(1), request.count() > 2 ? KeyUse.REMOVE : KeyUse.DELETE))
                .doc("8.4.0", "Deletes a key if its string meets a condition.", "key [" + Comparison.SYNTAX + "]");
        group.add("digest", 2, StringCommands::digest)
                .flags(Flag.READONLY, Flag.FAST)
                .key(1, KeyUse.READ)
                .doc("8.4.0", "Hashes a string with XXH3.", "key");
        for (String name : List.of("getrange", "substr")) {
            group.add(name, 4, StringCommands::getrange)
                    .flags(Flag.READONLY)
                    .key(1, KeyUse.READ)
                    .doc(
                            name.equals("substr") ? "1.0.0" : "2.4.0",
                            "Reads a part of a string.",
                            "key start:int end:int");
        }
        group.add("append", 3, StringCommands::append)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.INSERT)
                .doc("2.0.0", "Adds bytes to the end of a string.", "key value");
        group.add("setrange", 4, StringCommands::setrange)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.UPDATE)
                .doc("2.2.0", "Overwrites a part of a string, padding with zero bytes.", "key offset:int value");
    }

    /** Throws if a client may not make a string this long. */
    public static int checkedLength(Call call, long length) {
        long limit = call.client().mustBeObeyed() ? Buffer.MAX_BYTES : call.maxBulkBytes();
        if (length < 0 || length > limit) {
            throw ErrorReply.err("string exceeds maximum allowed size (proto-max-bulk-len)");
        }
        return (int) length;
    }

    /**
     * Pads the string at the first key with zeros to at least this length, and returns it. A missing key is created. The
     * caller must tell {@link StringListener} of the bytes that it changes.
     */
    public static Value paddedTo(Call call, @Nullable Value found, int length) {
        int oldLength = length(found);
        Value value = found == null ? call.db().create(call.arg(1), StringType.DEFINITION, length) : found;
        Slice bytes = value.resize(Math.max(oldLength, length));
        bytes.fill(oldLength, bytes.length() - oldLength, 0);
        return value;
    }

    static void reply(Call call, @Nullable Value string) {
        call.reply().bulkOrNil(string == null ? null : string.payload());
    }

    private static int length(@Nullable Value string) {
        return string == null ? 0 : string.payload().length();
    }

    private static void mget(Call call) {
        call.reply().array(call.count() - 1L);
        for (int i = 1; i < call.count(); i++) {
            call.prefetchKeys(i, 1, 1);
            long scope = call.keyspace().openScope();
            Value value = call.db().lookupForRead(call.arg(i));
            reply(call, value != null && value.is(StringType.DEFINITION) ? value : null);
            call.keyspace().closeScope(scope);
        }
    }

    private static void getdel(Call call) {
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        reply(call, value);
        if (value != null) {
            delete(call, value);
        }
    }

    private static void delifeq(Call call) {
        Value value = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        boolean equal = Comparison.IFEQ.holds(value, call.arg(2));
        if (value != null && equal) {
            delete(call, value);
        }
        call.reply().oneOrZero(equal);
    }

    private static void delex(Call call) {
        if (call.count() != 2 && call.count() != 4) {
            throw call.wrongArity();
        }
        Value value = call.db().lookupForWrite(call.arg(1));
        boolean deletes = value != null && (call.count() == 2 || meetsCondition(call, value));
        if (value != null && deletes) {
            delete(call, value);
        }
        call.reply().oneOrZero(deletes);
    }

    private static boolean meetsCondition(Call call, Value value) {
        if (!value.is(StringType.DEFINITION)) {
            throw ErrorReply.err("Key should be of string type if conditions are specified");
        }
        Comparison comparison = Comparison.named(call.arg(2));
        if (comparison == null) {
            throw ErrorReply.err("Invalid condition. Use IFEQ, IFNE, IFDEQ, or IFDNE");
        }
        return comparison.holds(value, call.arg(3));
    }

    private static void digest(Call call) {
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        if (value == null) {
            call.reply().nil();
        } else {
            call.reply().bulk(Digests.of(value.payload()));
        }
    }

    private static void delete(Call call, Value value) {
        call.db().delete(value);
        call.db().changed(call.arg(1), EventClass.GENERIC, "del");
        call.effect("DEL").add(call.arg(1)).log();
    }

    private static void getrange(Call call) {
        long start = call.longArg(2);
        long end = call.longArg(3);
        Value value = call.db().lookupForRead(call.arg(1), StringType.DEFINITION);
        int length = length(value);
        long first = start < 0 ? Math.max(0, length + start) : start;
        long last = Math.min(length - 1L, end < 0 ? Math.max(0, length + end) : end);
        if (value == null || first > last || (start < 0 && end < 0 && start > end)) {
            call.reply().bulk("");
        } else {
            call.reply().bulk(value.payload().part((int) first, (int) (last - first + 1)));
        }
    }

    private static void append(Call call) {
        Value value = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        overwrite(call, value, length(value), call.arg(2), "append");
    }

    private static void setrange(Call call) {
        long offset = call.longArg(2);
        if (offset < 0) {
            throw ErrorReply.err("offset is out of range");
        }
        Value value = call.db().lookupForWrite(call.arg(1), StringType.DEFINITION);
        if (call.arg(3).isEmpty()) {
            call.reply().integer(length(value));
        } else {
            overwrite(call, value, offset, call.arg(3), "setrange");
        }
    }

    private static void overwrite(Call call, @Nullable Value value, long offset, Slice part, String event) {
        Value padded = paddedTo(call, value, checkedLength(call, offset + part.length()));
        StringListener.tell(padded, (int) offset, part.length());
        padded.payload().put((int) offset, part);
        call.reply().integer(length(padded));
        call.db().changed(call.arg(1), EventClass.STRING, event);
    }
}
