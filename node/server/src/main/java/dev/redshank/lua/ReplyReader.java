package dev.redshank.lua;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;

/** Turns a command's reply into a Lua value. The reply is the node's own, so it is well formed. */
final class ReplyReader {
    private static final int SLOTS_PER_LEVEL = 6;

    private final Lua lua;
    private final Slice reply = new Slice();
    private final Slice part = new Slice();
    private int position;

    ReplyReader(Lua lua) {
        this.lua = lua;
    }

    void push(Slice bytes) {
        reply.view(bytes, 0, bytes.length());
        position = 0;
        pushValue();
    }

    private void pushValue() {
        int type = reply.get(position);
        int end = reply.indexOf('\r', position);
        part.view(reply, position + 1, end - position - 1);
        position = end + 2;
        switch (type) {
            case ':' -> lua.push((double) Decimal.toLong(part));
            case '$' -> pushBulk(size());
            case '*' -> pushArray(size());
            case '+' -> pushLine(TableKey.OK);
            case '-' -> pushError();
            case '_' -> lua.pushNil();
            case '#' -> lua.push(part.get(0) == 't');
            case '(' -> pushLine(TableKey.BIG_NUMBER);
            case '%' -> pushPairs(size(), TableKey.MAP);
            // A script sees the reply that follows its attributes.
            case '|' -> {
                pushPairs(size(), TableKey.MAP);
                lua.pop(1);
                pushValue();
            }
            case '~' -> pushPairs(size(), TableKey.SET);
            case '=' -> pushVerbatim(size());
            case ',' -> {
                lua.push(Doubles.parse(part));
                lua.wrapIn(TableKey.DOUBLE);
            }
            default -> throw new IllegalStateException("a script got a reply of type " + (char) type);
        }
    }

    private int size() {
        return (int) Decimal.toLong(part);
    }

    private void pushBulk(int length) {
        if (length < 0) {
            lua.push(false);
        } else {
            lua.push(part.view(reply, position, length).asSegment());
            position += length + 2;
        }
    }

    private void pushLine(TableKey field) {
        lua.push(part.asSegment());
        lua.wrapIn(field);
    }

    private void pushError() {
        pushLine(TableKey.ERR);
        lua.push(true);
        lua.set(-2, TableKey.COUNTED);
    }

    private void pushVerbatim(int length) {
        lua.push(part.view(reply, position, 3).asSegment());
        lua.wrapIn(TableKey.FORMAT);
        position += 4;
        pushBulk(length - 4);
        lua.set(-2, TableKey.STRING);
        lua.wrapIn(TableKey.VERBATIM);
    }

    private void pushArray(int elements) {
        if (elements < 0) {
            lua.push(false);
            return;
        }
        LuaArguments.reserve(lua, SLOTS_PER_LEVEL, "reply too deep");
        lua.pushTable(elements, 0);
        for (int i = 1; i <= elements; i++) {
            pushValue();
            lua.set(-2, i);
        }
    }

    private void pushPairs(int pairs, TableKey kind) {
        LuaArguments.reserve(lua, SLOTS_PER_LEVEL, "reply too deep");
        lua.pushTable(0, 0);
        for (int i = 0; i < pairs; i++) {
            pushValue();
            LuaArguments.key(lua);
            if (kind == TableKey.MAP) {
                pushValue();
            } else {
                lua.push(true);
            }
            lua.set(-3);
        }
        lua.wrapIn(kind);
    }
}
