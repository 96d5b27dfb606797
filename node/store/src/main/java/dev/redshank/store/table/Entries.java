package dev.redshank.store.table;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;

/** Makes, reshapes and frees entries. Reshaping may move one: the caller then tells {@link HashTable#replace}. */
public final class Entries {

    private static final int FREE_STEP_BYTES = 16 * 1024 * 1024;

    /** A block that would get more spare room than this is remapped when it grows, not copied. */
    private static final int MAX_SPARE_BYTES = 4 * 1024 * 1024;

    private final Allocator allocator;

    public Entries(Allocator allocator) {
        this.allocator = allocator;
    }

    /** Creates an entry with no type tag, none of the caller's flags, and an uninitialised payload. */
    public long create(Slice key, long expiresAt, int payloadLength) {
        boolean external = payloadLength > Entry.MAX_INLINE_BYTES;
        long entry = createShell(key, expiresAt, external ? Entry.EXTERNAL_BYTES : payloadLength);
        if (external) {
            setExternal(entry, allocator.allocate(payloadLength), payloadLength, payloadLength);
        }
        return entry;
    }

    public void free(long entry) {
        if (Entry.has(entry, Entry.EXTERNAL)) {
            allocator.free(Entry.payloadAddress(entry), Entry.externalCapacity(entry));
        }
        allocator.free(entry, Entry.bytes(entry));
    }

    /**
     * Frees the end of a huge payload that nobody will read again. Returns false if it is small enough to free at once.
     */
    public boolean freeEnd(long entry) {
        if (!Entry.has(entry, Entry.EXTERNAL) || Entry.externalCapacity(entry) <= 2 * FREE_STEP_BYTES) {
            return false;
        }
        int kept = Entry.externalCapacity(entry) - FREE_STEP_BYTES;
        setExternal(
                entry, allocator.reallocate(Entry.payloadAddress(entry), Entry.externalCapacity(entry), kept), 0, kept);
        return true;
    }

    /** Resizes the payload, keeps the bytes that both lengths share, and returns the entry, which may have moved. */
    public long resizePayload(long entry, int length) {
        // A large payload gets spare room, so that a run of appends takes linear time.
        return resizePayload(entry, length, Math.min(length / 8, MAX_SPARE_BYTES));
    }

    /** As above, with this much spare room if the payload's block must be replaced. */
    public long resizePayload(long entry, int length, int spareBytes) {
        boolean wasExternal = Entry.has(entry, Entry.EXTERNAL);
        if (length <= Entry.MAX_INLINE_BYTES) {
            return wasExternal ? moveInline(entry, length) : resizeInline(entry, length);
        }
        if (!wasExternal) {
            long block = allocator.allocate(length);
            Memory.copy(Entry.inlineAddress(entry), block, Entry.inlineLength(entry));
            long moved = resizeInline(entry, Entry.EXTERNAL_BYTES);
            setExternal(moved, block, length, length);
            return moved;
        }
        long block = Entry.payloadAddress(entry);
        int capacity = Entry.externalCapacity(entry);
        if (length > capacity || length < capacity / 2) {
            int roomy = (int) Math.min(Integer.MAX_VALUE, (long) length + spareBytes);
            block = allocator.reallocate(block, capacity, roomy);
            capacity = roomy;
        }
        setExternal(entry, block, length, capacity);
        return entry;
    }

    public long withExpiry(long entry, long expiresAt) {
        boolean expires = expiresAt != Entry.NO_EXPIRY;
        if (expires != Entry.has(entry, Entry.EXPIRES)) {
            return rebuild(entry, Entry.key(entry, new Slice()), expiresAt);
        }
        if (expires) {
            Memory.putLong(Entry.afterKey(entry), expiresAt);
        }
        return entry;
    }

    public long withKey(long entry, Slice key) {
        return rebuild(entry, key, Entry.expiresAt(entry));
    }

    private long createShell(Slice key, long expiresAt, int inlineLength) {
        boolean expires = expiresAt != Entry.NO_EXPIRY;
        long afterKey = (long) Entry.keyOffset(key.length()) + key.length();
        long entry = allocator.allocate(afterKey + (expires ? Long.BYTES : 0) + inlineLength);
        long keyLength = Math.min(key.length(), Entry.LONG_KEY);
        Memory.putLong(
                entry,
                (expires ? Entry.EXPIRES : 0)
                        | keyLength << (8 * Entry.KEY_LENGTH)
                        | (long) inlineLength << (8 * Entry.INLINE_LENGTH));
        if (keyLength == Entry.LONG_KEY) {
            Memory.putInt(entry + Entry.HEADER_BYTES, key.length());
        }
        Memory.copy(key.address(), entry + Entry.keyOffset(key.length()), key.length());
        if (expires) {
            Memory.putLong(entry + afterKey, expiresAt);
        }
        return entry;
    }

    private long rebuild(long entry, Slice key, long expiresAt) {
        int inlineLength = Entry.inlineLength(entry);
        long rebuilt = createShell(key, expiresAt, inlineLength);
        Memory.putInt(rebuilt, (Memory.getInt(entry) & ~Entry.EXPIRES) | Entry.flags(rebuilt));
        // The inline length is the same, but its field also holds half of the type tag.
        Memory.putShort(rebuilt + Entry.INLINE_LENGTH, Memory.getUnsignedShort(entry + Entry.INLINE_LENGTH));
        Memory.copy(Entry.inlineAddress(entry), Entry.inlineAddress(rebuilt), inlineLength);
        allocator.free(entry, Entry.bytes(entry));
        return rebuilt;
    }

    private long resizeInline(long entry, int length) {
        long bytes = Entry.bytes(entry);
        long moved = allocator.reallocate(entry, bytes, bytes - Entry.inlineLength(entry) + length);
        Entry.setInlineLength(moved, length);
        return moved;
    }

    private long moveInline(long entry, int length) {
        long block = Entry.payloadAddress(entry);
        int capacity = Entry.externalCapacity(entry);
        long moved = resizeInline(entry, length);
        Entry.set(moved, Entry.EXTERNAL, false);
        Memory.copy(block, Entry.inlineAddress(moved), length);
        allocator.free(block, capacity);
        return moved;
    }

    private static void setExternal(long entry, long block, int length, int capacity) {
        long inline = Entry.inlineAddress(entry);
        Entry.set(entry, Entry.EXTERNAL, true);
        Memory.putLong(inline, block);
        Memory.putInt(inline + Entry.EXTERNAL_LENGTH, length);
        Memory.putInt(inline + Entry.EXTERNAL_CAPACITY, capacity);
    }
}
