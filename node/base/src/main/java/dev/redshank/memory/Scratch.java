package dev.redshank.memory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/** Temporary native bytes. Everything taken after a {@link #mark} is freed together, when the command ends. */
public final class Scratch {
    private final Allocator allocator;

    /** Holds the address and the length of each block, in pairs. */
    private final LongStack blocks = new LongStack();

    public Scratch(Allocator allocator) {
        this.allocator = allocator;
    }

    /** Allocates uninitialised bytes. */
    public Slice allocate(int length) {
        long address = allocator.allocate(length);
        blocks.push(address);
        blocks.push(length);
        return new Slice().pointAt(address, length);
    }

    public Slice copy(Slice bytes) {
        Slice copy = allocate(bytes.length());
        copy.put(0, bytes);
        return copy;
    }

    public Slice copy(byte[] bytes) {
        Slice copy = allocate(bytes.length);
        copy.put(0, bytes, 0, bytes.length);
        return copy;
    }

    public Slice copy(String latin1) {
        return copy(latin1.getBytes(ISO_8859_1));
    }

    public Slice decimal(long value) {
        Slice digits = allocate(Decimal.length(value));
        Decimal.write(value, digits);
        return digits;
    }

    public int mark() {
        return blocks.size();
    }

    public void releaseTo(int mark) {
        while (blocks.size() > mark) {
            long length = blocks.pop();
            allocator.free(blocks.pop(), length);
        }
    }
}
