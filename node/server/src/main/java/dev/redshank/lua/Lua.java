package dev.redshank.lua;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Text;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The stack of the Lua thread that is running. It offers only those parts of the C API that cannot raise a Lua error,
 * so every access to a table is raw. What would exceed the memory limit throws {@link LuaError}.
 */
final class Lua {
    static final int REGISTRY = -10_000;
    static final int GLOBALS = -10_002;
    /** The longest string that is copied to the Java heap, for a status, an error or a name. */
    static final int MAX_TEXT_BYTES = 64 * 1024;

    private static final int FULL_COLLECTION = 2;
    private static final MemorySegment GET_TOP = NativeCalls.function("lua_gettop");
    private static final MemorySegment SET_TOP = NativeCalls.function("lua_settop");
    private static final MemorySegment CHECK_STACK = NativeCalls.function("lua_checkstack");
    private static final MemorySegment INSERT = NativeCalls.function("lua_insert");
    private static final MemorySegment REMOVE = NativeCalls.function("lua_remove");
    private static final MemorySegment TYPE = NativeCalls.function("lua_type");
    private static final MemorySegment IS_NUMBER = NativeCalls.function("lua_isnumber");
    private static final MemorySegment TO_BOOLEAN = NativeCalls.function("lua_toboolean");
    private static final MemorySegment TO_NUMBER = NativeCalls.function("lua_tonumber");
    private static final MemorySegment TO_STRING = NativeCalls.function("lua_tolstring");
    private static final MemorySegment TO_POINTER = NativeCalls.function("lua_topointer");
    private static final MemorySegment PUSH_VALUE = NativeCalls.function("lua_pushvalue");
    private static final MemorySegment PUSH_NIL = NativeCalls.function("lua_pushnil");
    private static final MemorySegment PUSH_BOOLEAN = NativeCalls.function("lua_pushboolean");
    private static final MemorySegment PUSH_NUMBER = NativeCalls.function("lua_pushnumber");
    private static final MemorySegment PUSH_POINTER = NativeCalls.function("lua_pushlightuserdata");
    private static final MemorySegment PUSH_STRING = NativeCalls.function("lua_pushlstring");
    private static final MemorySegment PUSH_CLOSURE = NativeCalls.function("lua_pushcclosure");
    private static final MemorySegment NEW_TABLE = NativeCalls.function("lua_createtable");
    private static final MemorySegment NEW_USERDATA = NativeCalls.function("lua_newuserdata");
    private static final MemorySegment GET = NativeCalls.function("lua_rawget");
    private static final MemorySegment GET_AT = NativeCalls.function("lua_rawgeti");
    private static final MemorySegment SET = NativeCalls.function("lua_rawset");
    private static final MemorySegment SET_AT = NativeCalls.function("lua_rawseti");
    private static final MemorySegment GET_METATABLE = NativeCalls.function("lua_getmetatable");
    private static final MemorySegment SET_METATABLE = NativeCalls.function("lua_setmetatable");
    private static final MemorySegment NEXT = NativeCalls.function("lua_next");
    private static final MemorySegment REF = NativeCalls.function("luaL_ref");
    private static final MemorySegment UNREF = NativeCalls.function("luaL_unref");
    private static final MemorySegment GC = NativeCalls.function("lua_gc");

    private final LuaHeap heap;
    private final MemorySegment lengthOut;
    private final MemorySegment textOut;
    private final int[] fieldNames = new int[TableKey.values().length];
    private long thread;

    Lua(long mainThread, LuaHeap heap, Arena arena) {
        this.thread = mainThread;
        this.heap = heap;
        this.lengthOut = arena.allocate(JAVA_LONG);
        this.textOut = arena.allocate(MAX_TEXT_BYTES);
        for (TableKey field : TableKey.values()) {
            push(field.luaName());
            fieldNames[field.ordinal()] = keep();
        }
    }

    static int upvalue(int number) {
        return GLOBALS - number;
    }

    long thread() {
        return thread;
    }

    /** Switches to another Lua thread, and returns the one that was running. */
    long enter(long newThread) {
        long old = thread;
        thread = newThread;
        return old;
    }

    int top() {
        return (int) NativeCalls.leaf(GET_TOP, thread, 0, 0, 0);
    }

    void setTop(int index) {
        NativeCalls.leaf(SET_TOP, thread, index, 0, 0);
    }

    void pop(int count) {
        setTop(-count - 1);
    }

    /** Grows the stack, or returns false. A function starts with 20 free slots, and can have 8,000 in all. */
    boolean reserve(int slots) {
        return (int) NativeCalls.call(CHECK_STACK, thread, slots, 0, 0) != 0;
    }

    /** Moves the top value to this index. */
    void insert(int index) {
        NativeCalls.leaf(INSERT, thread, index, 0, 0);
    }

    void remove(int index) {
        NativeCalls.leaf(REMOVE, thread, index, 0, 0);
    }

    LuaType type(int index) {
        return LuaType.of((int) NativeCalls.leaf(TYPE, thread, index, 0, 0));
    }

    /** Whether the value is a number, or a string that holds one. */
    boolean isNumber(int index) {
        return (int) NativeCalls.leaf(IS_NUMBER, thread, index, 0, 0) != 0;
    }

    boolean bool(int index) {
        return (int) NativeCalls.leaf(TO_BOOLEAN, thread, index, 0, 0) != 0;
    }

    double number(int index) {
        return NativeCalls.getDouble(TO_NUMBER, thread, index);
    }

    /** The address of a thread or of a userdata's bytes. */
    long pointer(int index) {
        return NativeCalls.leaf(TO_POINTER, thread, index, 0, 0);
    }

    /** A string's bytes, valid while it is on the stack; a zero follows them. A number becomes a string in place. */
    MemorySegment bytes(int index) {
        long address = NativeCalls.call(TO_STRING, thread, index, lengthOut.address(), 0);
        return NativeCalls.MEMORY.asSlice(address, lengthOut.get(JAVA_LONG, 0));
    }

    /** Copies a string to the Java heap, cut at {@link #MAX_TEXT_BYTES}. */
    String text(int index) {
        MemorySegment bytes = bytes(index);
        return new String(
                bytes.asSlice(0, Math.min(bytes.byteSize(), MAX_TEXT_BYTES)).toArray(JAVA_BYTE), ISO_8859_1);
    }

    void pushCopy(int index) {
        NativeCalls.leaf(PUSH_VALUE, thread, index, 0, 0);
    }

    void pushNil() {
        NativeCalls.leaf(PUSH_NIL, thread, 0, 0, 0);
    }

    void pushNullPointer() {
        NativeCalls.leaf(PUSH_POINTER, thread, 0, 0, 0);
    }

    void push(boolean value) {
        NativeCalls.leaf(PUSH_BOOLEAN, thread, value ? 1 : 0, 0, 0);
    }

    void push(double value) {
        NativeCalls.putDouble(PUSH_NUMBER, thread, value);
    }

    void push(MemorySegment bytes) {
        requireRoom(bytes.byteSize());
        NativeCalls.call(PUSH_STRING, thread, bytes.address(), bytes.byteSize(), 0);
    }

    /**
     * Pushes the text, cut at {@link #MAX_TEXT_BYTES}. It ignores the memory limit, so that errors can always be
     * raised.
     */
    void push(String latin1) {
        byte[] bytes = Text.truncate(latin1, MAX_TEXT_BYTES).getBytes(ISO_8859_1);
        MemorySegment.copy(bytes, 0, textOut, JAVA_BYTE, 0, bytes.length);
        NativeCalls.call(PUSH_STRING, thread, textOut.address(), bytes.length, 0);
    }

    void push(TableKey name) {
        pushKept(fieldNames[name.ordinal()]);
    }

    /** Pushes a C function, whose upvalues are popped from the stack. */
    void pushClosure(long function, int upvalues) {
        NativeCalls.call(PUSH_CLOSURE, thread, function, upvalues, 0);
    }

    MemorySegment pushUserdata(int bytes) {
        requireRoom(bytes);
        return NativeCalls.MEMORY.asSlice(NativeCalls.call(NEW_USERDATA, thread, bytes, 0, 0), bytes);
    }

    void pushTable(int elements, int fields) {
        requireRoom(16L * elements + 40L * fields);
        NativeCalls.call(NEW_TABLE, thread, elements, fields, 0);
    }

    /** Replaces the top value with a table that holds it in this field. It ignores the memory limit. */
    void wrapIn(TableKey field) {
        NativeCalls.call(NEW_TABLE, thread, 0, 1, 0);
        insert(-2);
        set(-2, field);
    }

    /** Pushes the field of the table at this index, and returns its type. */
    LuaType get(int table, TableKey field) {
        push(field);
        NativeCalls.leaf(GET, thread, belowOneMore(table), 0, 0);
        return type(-1);
    }

    LuaType get(int table, int position) {
        NativeCalls.leaf(GET_AT, thread, table, position, 0);
        return type(-1);
    }

    /** Pops a value and the key below it, and stores them in the table. The key must be neither nil nor NaN. */
    void set(int table) {
        requireRoom(0);
        NativeCalls.call(SET, thread, table, 0, 0);
    }

    /** Pops a value, and stores it at this position of the table. */
    void set(int table, int position) {
        requireRoom(0);
        NativeCalls.call(SET_AT, thread, table, position, 0);
    }

    void set(int table, TableKey field) {
        push(field);
        setUnderTopKey(table);
    }

    void set(int table, String name) {
        push(name);
        setUnderTopKey(table);
    }

    /** Pushes the metatable of the value on top of the stack, if it has one. */
    boolean pushMetatable() {
        return (int) NativeCalls.leaf(GET_METATABLE, thread, -1, 0, 0) != 0;
    }

    /** Pops a table, and makes it the metatable of the value below it. */
    void setMetatable() {
        NativeCalls.leaf(SET_METATABLE, thread, -2, 0, 0);
    }

    /** Pops a key, and pushes the next key and its value if there is one. */
    boolean next(int table) {
        return (int) NativeCalls.leaf(NEXT, thread, table, 0, 0) != 0;
    }

    /** Counts the entries of the table on top of the stack. */
    int countPairs() {
        int pairs = 0;
        for (pushNil(); next(-2); pop(1)) {
            pairs++;
        }
        return pairs;
    }

    /** Pops a value, and keeps it alive under the number that is returned. */
    int keep() {
        return (int) NativeCalls.call(REF, thread, REGISTRY, 0, 0);
    }

    void pushKept(int reference) {
        NativeCalls.leaf(GET_AT, thread, REGISTRY, reference, 0);
    }

    void release(int reference) {
        NativeCalls.call(UNREF, thread, REGISTRY, reference, 0);
    }

    void collectGarbage() {
        NativeCalls.call(GC, thread, FULL_COLLECTION, 0, 0);
        heap.collected();
    }

    void requireRoom(long bytes) {
        if (!heap.hasRoomFor(bytes)) {
            collectGarbage();
            if (!heap.hasRoomFor(bytes)) {
                throw LuaError.outOfMemory();
            }
        }
    }

    private void setUnderTopKey(int table) {
        insert(-2);
        NativeCalls.call(SET, thread, belowOneMore(table), 0, 0);
    }

    private static int belowOneMore(int index) {
        return index < 0 && index > REGISTRY ? index - 1 : index;
    }
}
