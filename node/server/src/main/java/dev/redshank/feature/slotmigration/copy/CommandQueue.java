package dev.redshank.feature.slotmigration.copy;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Resp;
import dev.redshank.type.CommandSink;

/** Queues the commands that are on their way to a migration's target. */
public final class CommandQueue implements CommandSink, AutoCloseable {
    /**
     * The queue's limit. Writers are held back long before it, so only one vast command or transaction can reach it.
     */
    public static final int MAX_BYTES = 1 << 30;

    private final Buffer queued;
    private final Buffer arguments;
    private int words;
    private long takenBytes;
    private boolean overflowed;

    public CommandQueue(Allocator allocator) {
        this.queued = new Buffer(allocator);
        this.arguments = new Buffer(allocator);
    }

    public int length() {
        return queued.length();
    }

    /** How many bytes have ever been taken. */
    public long takenBytes() {
        return takenBytes;
    }

    public long addedBytes() {
        return takenBytes + queued.length();
    }

    /** Whether a command was dropped because the queue was full. */
    public boolean hasOverflowed() {
        return overflowed;
    }

    /** Moves up to this many bytes into a bulk string. They need not end with a command. */
    public void takeBulk(int maxBytes, Buffer into) {
        int bytes = Math.min(maxBytes, queued.length());
        Resp.bulk(into, queued.contents().part(0, bytes));
        queued.consume(bytes);
        takenBytes += bytes;
    }

    public void addEncoded(Slice commands) {
        if (hasRoom(commands.length())) {
            queued.append(commands);
        }
    }

    /** Adds a command that has no arguments. */
    public void addWord(String word) {
        start(word).end();
    }

    @Override
    public CommandQueue start(String name) {
        arguments.clear();
        words = 0;
        return add(name);
    }

    @Override
    public CommandQueue add(Slice argument) {
        if (hasRoom((long) arguments.length() + argument.length())) {
            Resp.bulk(arguments, argument);
            words++;
        }
        return this;
    }

    @Override
    public CommandQueue add(String argument) {
        Resp.bulk(arguments, argument);
        words++;
        return this;
    }

    @Override
    public CommandQueue add(long argument) {
        Resp.bulk(arguments, argument);
        words++;
        return this;
    }

    @Override
    public void end() {
        addEncoded(words, arguments.contents());
    }

    @Override
    public long commandBytes() {
        return arguments.length();
    }

    /** Adds a command whose words are bulk strings already. */
    void addEncoded(int count, Slice bulks) {
        if (hasRoom(bulks.length())) {
            Resp.header(queued, '*', count);
            queued.append(bulks);
        }
    }

    private boolean hasRoom(long bytes) {
        overflowed |= queued.length() + bytes > MAX_BYTES;
        return !overflowed;
    }

    @Override
    public void close() {
        queued.close();
        arguments.close();
    }
}
