package dev.redshank.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.ProtocolException;
import dev.redshank.resp.Request;
import dev.redshank.resp.RequestParser;
import dev.redshank.store.Keyspace;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Reads the commands of one AOF file. It tells a tail that a crash cut off from damage elsewhere. */
public final class CommandFile implements AutoCloseable {
    private static final int MAX_ANNOTATION_BYTES = 1024;
    private static final int MAX_RESUME_CANDIDATES = 64;
    private static final int ZERO_SCAN_BYTES = 64 * 1024;

    /** Receives what the file holds, in order. */
    public interface Visitor {
        /** Takes one command. The commands of a transaction come as they are read, so their EXEC may never follow. */
        void command(Request request) throws CorruptDataException;

        default void annotation(String line) {}

        /** Reports how many bytes of commands have been visited, at a point where no transaction is open. */
        default void completed(long commandBytes) {}
    }

    private final Keyspace keyspace;
    private final Visitor visitor;
    private final Buffer window;
    private final RequestParser parser = new RequestParser();
    private final Request request = new Request();
    private long offset;
    private long wholeBytes;
    private long transactionBytes;
    private boolean inTransaction;

    private CommandFile(Keyspace keyspace, Visitor visitor, long start) {
        this.keyspace = keyspace;
        this.visitor = visitor;
        this.window = new Buffer(keyspace.storage().allocator());
        this.offset = start;
        this.wholeBytes = start;
        parser.requireLineEnds();
    }

    public static boolean startsWithRdb(FileChannel file) throws IOException {
        ByteBuffer magic = ByteBuffer.allocate(5);
        file.read(magic, 0);
        String text = new String(magic.array(), ISO_8859_1);
        return text.equals("REDIS") || text.equals("VALKE");
    }

    /**
     * Reads from an offset on, through a source that reads this file, and returns the length up to the last whole
     * command or transaction. If that is less than the file's size, the rest is a cut-off tail.
     */
    public static long read(FileChannel file, long start, ByteSource source, Keyspace keyspace, Visitor visitor)
            throws IOException {
        long end = Math.max(start, endOfContent(file));
        file.position(start);
        try (CommandFile reader = new CommandFile(keyspace, visitor, start)) {
            try {
                reader.readUpTo(end, source);
            } catch (ProtocolException | CorruptDataException e) {
                throw new CorruptDataException("at offset " + reader.offset + ": " + e.getMessage());
            } catch (Buffer.FullException e) {
                throw new CorruptDataException("at offset " + reader.offset + ": a command is longer than 2 GB");
            }
            return reader.wholeBytes;
        }
    }

    @Override
    public void close() {
        window.close();
    }

    /**
     * The file's length without trailing zeros. After a power cut, some file systems show zeros in place of the last
     * writes, and no command ends with a zero.
     */
    private static long endOfContent(FileChannel file) throws IOException {
        ByteBuffer block = ByteBuffer.allocate(ZERO_SCAN_BYTES);
        for (long end = file.size(); end > 0; end -= ZERO_SCAN_BYTES) {
            long from = Math.max(0, end - ZERO_SCAN_BYTES);
            for (int i = file.read(block.clear().limit((int) (end - from)), from) - 1; i >= 0; i--) {
                if (block.get(i) != 0) {
                    return from + i + 1;
                }
            }
        }
        return 0;
    }

    private void readUpTo(long end, ByteSource source) throws IOException, ProtocolException {
        while (offset + window.length() < end && source.readInto(window)) {
            window.truncate((int) Math.min(window.length(), end - offset));
            while (!window.isEmpty() && readOne(window.contents())) {}
        }
        if (!window.isEmpty() && wholeCommandsFollow(window.contents())) {
            throw new CorruptDataException(
                    "a command declares more bytes than the file has, although whole commands follow it");
        }
    }

    /** Reads one command, or returns false if more bytes are needed. */
    private boolean readOne(Slice bytes) throws CorruptDataException, ProtocolException {
        int length = bytes.get(0) == '#' ? readAnnotation(bytes) : readCommand(bytes);
        if (length < 0) {
            return false;
        }
        window.consume(length);
        offset += length;
        wholeBytes = inTransaction ? wholeBytes : offset;
        return true;
    }

    private int readAnnotation(Slice bytes) throws CorruptDataException {
        int end = bytes.part(0, Math.min(bytes.length(), MAX_ANNOTATION_BYTES)).indexOf('\n', 0);
        if (end < 0 && bytes.length() >= MAX_ANNOTATION_BYTES) {
            throw new CorruptDataException("an annotation is longer than " + MAX_ANNOTATION_BYTES + " bytes");
        }
        if (end >= 0) {
            visitor.annotation(bytes.part(0, end).toString());
        }
        return end < 0 ? -1 : end + 1;
    }

    private int readCommand(Slice bytes) throws CorruptDataException, ProtocolException {
        if (bytes.get(0) != '*') {
            throw new CorruptDataException("no command starts here");
        }
        int length = parser.parse(bytes, 0, request, keyspace.storage().scratch());
        if (length == RequestParser.INCOMPLETE) {
            return length;
        }
        if (request.count() == 0) {
            throw new CorruptDataException("a command is empty");
        }
        if (request.get(0).is(inTransaction ? "multi" : "exec")) {
            throw new CorruptDataException(
                    inTransaction ? "a transaction starts inside another" : "EXEC comes without MULTI");
        }
        inTransaction =
                request.get(0).is("multi") || (inTransaction && !request.get(0).is("exec"));
        visitor.command(request);
        transactionBytes += length;
        if (!inTransaction) {
            visitor.completed(transactionBytes);
            transactionBytes = 0;
        }
        return length;
    }

    /**
     * Whether the tail holds whole commands. A damaged length makes the rest of the file look like one unfinished
     * command, and cutting that off would lose them all.
     */
    private boolean wholeCommandsFollow(Slice tail) {
        int candidates = 0;
        for (int at = tail.indexOf('\n', 0) + 1; at > 0 && at < tail.length(); at = tail.indexOf('\n', at) + 1) {
            if (tail.get(at) == '*' && (runsToEnd(tail, at) || ++candidates == MAX_RESUME_CANDIDATES)) {
                return candidates < MAX_RESUME_CANDIDATES;
            }
        }
        return false;
    }

    private boolean runsToEnd(Slice tail, int from) {
        int at = from;
        try {
            while (at >= from && at < tail.length() && (tail.get(at) == '*' || tail.get(at) == '#')) {
                parser.rewind();
                at = tail.get(at) == '#'
                        ? tail.indexOf('\n', at) + 1
                        : parser.parse(tail, at, request, keyspace.storage().scratch());
            }
        } catch (ProtocolException e) {
            return false;
        }
        return at == tail.length();
    }
}
