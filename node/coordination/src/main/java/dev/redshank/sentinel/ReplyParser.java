package dev.redshank.sentinel;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts the bytes of one connection into RESP2 replies. */
public final class ReplyParser {
    public static final int MAX_BYTES = 1024 * 1024;
    private static final int MAX_ITEMS = 64;
    private static final int MAX_DEPTH = 4;

    /** The bytes are not a valid reply, or are over a limit. */
    public static final class MalformedException extends Exception {
        MalformedException(String cause) {
            super(cause, null, false, false);
        }
    }

    private final StringBuilder input = new StringBuilder();
    private int position;

    /** Takes the next bytes, one character each, and returns the replies that they complete. */
    public List<InstanceReply> feed(String bytes) throws MalformedException {
        input.append(bytes);
        List<InstanceReply> replies = new ArrayList<>();
        int consumed = 0;
        position = 0;
        for (InstanceReply reply = read(0); reply != null; reply = read(0)) {
            replies.add(reply);
            consumed = position;
        }
        input.delete(0, consumed);
        if (input.length() > MAX_BYTES) {
            throw tooLong();
        }
        if (input.isEmpty()) {
            input.trimToSize();
        }
        return replies;
    }

    /** Reads one reply, or returns null if it is not complete yet. */
    private @Nullable InstanceReply read(int depth) throws MalformedException {
        if (position < input.length() && "+:-$*".indexOf(input.charAt(position)) < 0) {
            throw new MalformedException("it does not answer in RESP; is one side using TLS and the other not?");
        }
        int end = input.indexOf("\r\n", position);
        if (end < 0) {
            return null;
        }
        char type = input.charAt(position);
        String line = input.substring(position + 1, end);
        position = end + 2;
        return switch (type) {
            case '-' -> new InstanceReply.Failure(line);
            case '$' -> readBulk(length(line));
            case '*' -> readItems(length(line), depth);
            default -> new InstanceReply.Value(line);
        };
    }

    private @Nullable InstanceReply readBulk(int length) throws MalformedException {
        if (length < 0) {
            return new InstanceReply.Value("");
        }
        int end = position + length;
        if (end + 2 > input.length()) {
            return null;
        }
        if (input.charAt(end) != '\r' || input.charAt(end + 1) != '\n') {
            throw new MalformedException("a string is longer than it said");
        }
        InstanceReply reply = new InstanceReply.Value(input.substring(position, end));
        position = end + 2;
        return reply;
    }

    private @Nullable InstanceReply readItems(int count, int depth) throws MalformedException {
        if (count > MAX_ITEMS || depth == MAX_DEPTH) {
            throw new MalformedException(
                    "an array has more than " + MAX_ITEMS + " items or nests more than " + MAX_DEPTH + " deep");
        }
        List<InstanceReply> items = new ArrayList<>();
        while (items.size() < count) {
            InstanceReply item = read(depth + 1);
            if (item == null) {
                return null;
            }
            items.add(item);
        }
        return new InstanceReply.Items(items);
    }

    private static int length(String line) throws MalformedException {
        long length = PeerNumbers.parse(line, -2);
        if (length < -1) {
            throw new MalformedException("a length is not a number");
        }
        if (length > MAX_BYTES) {
            throw tooLong();
        }
        return (int) length;
    }

    private static MalformedException tooLong() {
        return new MalformedException("a reply is longer than " + MAX_BYTES + " bytes");
    }
}
