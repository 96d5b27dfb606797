package dev.redshank.lua;

import java.lang.foreign.MemorySegment;

/** The {@code cmsgpack} library. */
final class MessagePackLibrary {
    private final Lua lua;
    private final ResultBuffer output;

    MessagePackLibrary(Lua lua, ResultBuffer output) {
        this.lua = lua;
        this.output = output;
    }

    void open(Interpreter interpreter) {
        lua.pushTable(0, 0);
        interpreter.add("pack", this::pack);
        interpreter.add("unpack", () -> unpack(0, 0));
        interpreter.add("unpack_one", () -> unpack(1, LuaArguments.integer(lua, 2, 0)));
        interpreter.add("unpack_limit", () -> unpack(LuaArguments.integer(lua, 2), LuaArguments.integer(lua, 3, 0)));
        lua.set(Lua.GLOBALS, "cmsgpack");
    }

    private int pack() {
        LuaArguments.check(lua.top() > 0, 0, "MessagePack pack needs input.");
        MessagePackEncoder encoder = new MessagePackEncoder(lua, output);
        for (int i = 1, count = lua.top(); i <= count; i++) {
            lua.pushCopy(i);
            encoder.write(0);
        }
        output.pushTo(lua);
        return 1;
    }

    /** With a limit or an offset, the first result is the offset to go on from, or -1 at the end. */
    private int unpack(long limit, long offset) {
        MemorySegment data = LuaArguments.string(lua, 1);
        if (limit < 0 || offset < 0) {
            throw LuaError.message(
                    "Invalid request to unpack with offset of " + offset + " and limit of " + limit + ".");
        }
        if (offset > data.byteSize()) {
            throw LuaError.message("Start offset " + offset + " greater than input length " + data.byteSize() + ".");
        }
        lua.setTop(1);
        boolean everything = limit == 0 && offset == 0;
        MessagePackDecoder decoder = new MessagePackDecoder(lua, data, offset);
        for (long count = 0; !decoder.atEnd() && (everything || count < limit); count++) {
            decoder.pushValue();
        }
        if (!everything) {
            lua.push(decoder.atEnd() ? -1 : (double) decoder.position());
            lua.insert(2);
        }
        return lua.top() - 1;
    }
}
