package dev.redshank.store.table;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.KeyHash;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;

/**
 * The layout of what a {@link HashTable} holds: a key of the keyspace, or a member of a large collection. One allocation
 * holds the key, its expiry and a small payload.
 *
 * <pre>
 * 0 flags | 1 access (24 bits) | 4 key length | 6 inline length | 8 [long key length] key [expiry] payload
 * </pre>
 *
 * The type tag has six bits, in the room that two fields leave: the lowest three bits of the flags hold its low half,
 * and the highest three of the inline length hold its high half.
 *
 * A large payload is a block of its own, and the entry holds its address, length and capacity instead.
 */
public final class Entry {
    public static final long NO_EXPIRY = -1;

    /** How many different type tags an entry can hold. */
    public static final int TYPE_TAGS = 1 << 6;

    /** The payload is the root of a structure that owns more memory. */
    public static final int STRUCTURED = 0x08;

    /** Fields of the value have expiry times of their own. */
    public static final int EXPIRING_FIELDS = 0x10;

    /** The running snapshot must skip this entry, because it has saved the old value already or the entry is newer. */
    public static final int CAPTURED = 0x20;

    static final int EXPIRES = 0x40;
    static final int EXTERNAL = 0x80;

    static final int HEADER_BYTES = 8;
    static final int KEY_LENGTH = 4;
    static final int INLINE_LENGTH = 6;
    static final int LONG_KEY = 0xffff;

    static final int EXTERNAL_LENGTH = 8;
    static final int EXTERNAL_CAPACITY = 12;
    static final int EXTERNAL_BYTES = 16;

    /** A larger payload gets its own block, so that changing an expiry or a name never copies much. */
    static final int MAX_INLINE_BYTES = 4096;

    private static final int INLINE_LENGTH_BITS = 13;
    private static final int INLINE_LENGTH_MASK = (1 << INLINE_LENGTH_BITS) - 1;
    private static final int LOW_TAG_BITS = 3;
    private static final int LOW_TAG_MASK = (1 << LOW_TAG_BITS) - 1;

    private Entry() {}

    public static int typeTag(long entry) {
        int high = Memory.getUnsignedShort(entry + INLINE_LENGTH) >>> INLINE_LENGTH_BITS;
        return high << LOW_TAG_BITS | (flags(entry) & LOW_TAG_MASK);
    }

    /** Gives a new entry the fields that only a key of the keyspace has. */
    public static void initKey(long entry, int typeTag, int access) {
        Memory.putInt(entry, access << 8 | flags(entry) | (typeTag & LOW_TAG_MASK));
        Memory.putShort(entry + INLINE_LENGTH, typeTag >>> LOW_TAG_BITS << INLINE_LENGTH_BITS | inlineLength(entry));
    }

    static int flags(long entry) {
        return Memory.getUnsignedByte(entry);
    }

    public static boolean has(long entry, int flag) {
        return (flags(entry) & flag) != 0;
    }

    public static void set(long entry, int flag, boolean on) {
        Memory.putByte(entry, on ? flags(entry) | flag : flags(entry) & ~flag);
    }

    /** Whether the key or any of its fields can expire. */
    public static boolean isTimed(long entry) {
        return has(entry, EXPIRES | EXPIRING_FIELDS);
    }

    /** When or how often the key was used, for eviction. */
    public static int access(long entry) {
        return Memory.getInt(entry) >>> 8;
    }

    public static void setAccess(long entry, int access) {
        Memory.putInt(entry, access << 8 | flags(entry));
    }

    public static int keyLength(long entry) {
        int length = Memory.getUnsignedShort(entry + KEY_LENGTH);
        return length == LONG_KEY ? Memory.getInt(entry + HEADER_BYTES) : length;
    }

    public static Slice key(long entry, Slice into) {
        int length = keyLength(entry);
        return into.pointAt(entry + keyOffset(length), length);
    }

    public static boolean hasKey(long entry, Slice key) {
        int length = keyLength(entry);
        return length == key.length() && Memory.equal(entry + keyOffset(length), key.address(), length);
    }

    public static long hash(long entry) {
        int length = keyLength(entry);
        return KeyHash.of(entry + keyOffset(length), length);
    }

    /** The expiry time in Unix milliseconds, or {@link #NO_EXPIRY}. */
    public static long expiresAt(long entry) {
        return has(entry, EXPIRES) ? Memory.getLong(afterKey(entry)) : NO_EXPIRY;
    }

    public static Slice payload(long entry, Slice into) {
        long inline = inlineAddress(entry);
        return has(entry, EXTERNAL)
                ? into.pointAt(Memory.getLong(inline), Memory.getInt(inline + EXTERNAL_LENGTH))
                : into.pointAt(inline, inlineLength(entry));
    }

    public static long payloadAddress(long entry) {
        return has(entry, EXTERNAL) ? Memory.getLong(inlineAddress(entry)) : inlineAddress(entry);
    }

    public static int payloadLength(long entry) {
        return has(entry, EXTERNAL) ? Memory.getInt(inlineAddress(entry) + EXTERNAL_LENGTH) : inlineLength(entry);
    }

    /** The memory that the entry and its payload take, without any structure that the payload owns. */
    public static long footprint(long entry) {
        long external = has(entry, EXTERNAL) ? Allocator.footprint(externalCapacity(entry)) : 0;
        return Allocator.footprint(bytes(entry)) + external;
    }

    static int keyOffset(int keyLength) {
        return keyLength < LONG_KEY ? HEADER_BYTES : HEADER_BYTES + Integer.BYTES;
    }

    static long afterKey(long entry) {
        int length = keyLength(entry);
        return entry + keyOffset(length) + length;
    }

    static long inlineAddress(long entry) {
        return afterKey(entry) + (has(entry, EXPIRES) ? Long.BYTES : 0);
    }

    static int inlineLength(long entry) {
        return Memory.getUnsignedShort(entry + INLINE_LENGTH) & INLINE_LENGTH_MASK;
    }

    static void setInlineLength(long entry, int length) {
        int highTag = Memory.getUnsignedShort(entry + INLINE_LENGTH) & ~INLINE_LENGTH_MASK;
        Memory.putShort(entry + INLINE_LENGTH, highTag | length);
    }

    static int externalCapacity(long entry) {
        return Memory.getInt(inlineAddress(entry) + EXTERNAL_CAPACITY);
    }

    static long bytes(long entry) {
        return inlineAddress(entry) - entry + inlineLength(entry);
    }
}
