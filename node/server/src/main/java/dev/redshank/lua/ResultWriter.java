package dev.redshank.lua;

import dev.redshank.memory.Buffer;
import dev.redshank.platform.Progress;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Resp;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns what a script returned into a reply. */
final class ResultWriter {
    private static final int MAX_DEPTH = 1000;
    private static final int SLOTS_PER_LEVEL = 6;
    /**
     * Each value counts this much against the limit, so that tables which refer to each other cannot cause endless
     * work.
     */
    private static final int BYTES_PER_VALUE = 16;

    private final Lua lua;
    private final Progress progress;
    private @Nullable ScriptHost host;
    private boolean resp3Booleans;
    private long bytesLeft;

    ResultWriter(Lua lua, Progress progress) {
        this.progress = progress;
        this.lua = lua;
    }

    /** Pops the script's result and writes it. Throws {@link LuaError} if the reply would be larger than the limit. */
    void write(ReplyWriter reply, ScriptHost newHost, boolean scriptUsesResp3, long limitBytes) {
        host = newHost;
        resp3Booleans = scriptUsesResp3;
        bytesLeft = limitBytes;
        writeValue(reply, 0);
    }

    private void writeValue(ReplyWriter reply, int depth) {
        charge(BYTES_PER_VALUE);
        progress.step();
        switch (lua.type(-1)) {
            case STRING -> writeString(reply, '$', "");
            case NUMBER -> reply.integer(truncate(lua.number(-1)));
            case BOOLEAN -> writeBoolean(reply, lua.bool(-1));
            case TABLE -> {
                if (depth >= MAX_DEPTH || !lua.reserve(SLOTS_PER_LEVEL)) {
                    reply.error(charged("ERR reached lua stack limit"));
                } else {
                    int table = lua.top();
                    writeTable(reply, table, depth + 1);
                    lua.setTop(table);
                }
            }
            default -> reply.nil();
        }
        lua.pop(1);
    }

    /** A number outside the range of a long becomes the lowest long, as in Redis on x86. */
    private static long truncate(double number) {
        return number < 0x1p63 ? (long) number : Long.MIN_VALUE;
    }

    private void writeBoolean(ReplyWriter reply, boolean value) {
        if (resp3Booleans) {
            reply.bool(value);
        } else if (value) {
            reply.integer(1);
        } else {
            reply.nil();
        }
    }

    private void writeString(ReplyWriter reply, char type, String prefix) {
        MemorySegment bytes = lua.bytes(-1);
        charge(bytes.byteSize());
        Buffer out = reply.buffer();
        Resp.header(out, type, prefix.length() + bytes.byteSize());
        ResultBuffer.append(out.append(prefix), bytes);
        Resp.lineEnd(out);
    }

    private void writeTable(ReplyWriter reply, int table, int depth) {
        if (has(table, TableKey.ERR, LuaType.STRING)) {
            writeError(reply, table, line());
        } else if (has(table, TableKey.OK, LuaType.STRING)) {
            reply.simple(line());
        } else if (has(table, TableKey.DOUBLE, LuaType.NUMBER)) {
            reply.real(lua.number(-1));
        } else if (has(table, TableKey.BIG_NUMBER, LuaType.STRING)) {
            reply.bigNumber(line().replace('\r', ' ').replace('\n', ' '));
        } else if (has(table, TableKey.VERBATIM, LuaType.TABLE)
                && lua.get(-1, TableKey.FORMAT) == LuaType.STRING
                && lua.get(-2, TableKey.STRING) == LuaType.STRING) {
            String format = (lua.text(-2) + "   ").substring(0, 3);
            writeString(reply, reply.isResp3() ? '=' : '$', reply.isResp3() ? format + ":" : "");
        } else if (has(table, TableKey.MAP, LuaType.TABLE)) {
            reply.map(countPairs());
            writePairs(reply, depth, true);
        } else if (has(table, TableKey.SET, LuaType.TABLE)) {
            reply.set(countPairs());
            writePairs(reply, depth, false);
        } else {
            writeArray(reply, table, depth);
        }
    }

    private void writeError(ReplyWriter reply, int table, String text) {
        if (has(table, TableKey.COUNTED, LuaType.BOOLEAN) && lua.bool(-1)) {
            Objects.requireNonNull(host).relayError(text);
        } else {
            reply.error(text);
        }
    }

    /** Whether the table's field has this type. The field's value is left on the stack, just above the table. */
    private boolean has(int table, TableKey field, LuaType type) {
        lua.setTop(table);
        return lua.get(table, field) == type;
    }

    private void writeArray(ReplyWriter reply, int table, int depth) {
        int elements = 0;
        while (lua.get(table, elements + 1) != LuaType.NIL) {
            lua.pop(1);
            charge(1);
            elements++;
        }
        reply.array(elements);
        for (int i = 1; i <= elements; i++) {
            lua.get(table, i);
            writeValue(reply, depth);
        }
    }

    private int countPairs() {
        int pairs = lua.countPairs();
        charge(pairs);
        return pairs;
    }

    private void writePairs(ReplyWriter reply, int depth, boolean withValues) {
        for (lua.pushNil(); lua.next(-2); ) {
            lua.pushCopy(-2);
            writeValue(reply, depth);
            if (withValues) {
                writeValue(reply, depth);
            } else {
                lua.pop(1);
            }
        }
    }

    private String line() {
        return charged(lua.text(-1));
    }

    private String charged(String text) {
        charge(text.length());
        return text;
    }

    private void charge(long bytes) {
        bytesLeft -= bytes;
        if (bytesLeft < 0) {
            throw LuaError.outOfMemory();
        }
    }
}
