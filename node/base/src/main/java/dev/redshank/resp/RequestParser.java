package dev.redshank.resp;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parses one connection's requests in place. A declared length reserves nothing: a request is parsed once its last byte
 * has arrived.
 */
public final class RequestParser {
    public static final int INCOMPLETE = -1;
    public static final int MAX_LINE_BYTES = 64 * 1024;

    /** The most arguments in a client's request. A command may take heap for each, so a heap of under 2 GB allows fewer. */
    public static final int MAX_ARGUMENTS = (int) Math.min(8 * 1024 * 1024, HeapShare.LIMIT_BYTES / 32);

    private static final int MAX_UNAUTHENTICATED_ARGUMENTS = 10;
    private static final int MAX_UNAUTHENTICATED_BULK_BYTES = 16 * 1024;
    private static final long NOT_A_NUMBER = Long.MIN_VALUE;
    private static final int MAX_DIGITS = 18;

    private long maxBulkBytes = Buffer.MAX_BYTES;
    private int maxArguments = Integer.MAX_VALUE;
    private boolean authenticated = true;
    private boolean strict;

    /** The number on the line that {@link #readNumberLine} read last. */
    private long number;

    // How far an incomplete request has been checked, so that a long one is not read again for each packet.
    private int checkedBytes;
    private int missingArguments;

    /** Sets a client's limits. Without them the parser takes all that any node may have accepted, as a log or a file needs. */
    public void limit(long newMaxBulkBytes, boolean isAuthenticated) {
        maxArguments = MAX_ARGUMENTS;
        maxBulkBytes = newMaxBulkBytes;
        authenticated = isAuthenticated;
    }

    /** Makes the parser check the bytes that end each line. Redis skips them unread, but in a file they show damage. */
    public void requireLineEnds() {
        strict = true;
    }

    /** Forgets the incomplete request. Call this before parsing from any place other than that request's start. */
    public void rewind() {
        missingArguments = 0;
    }

    /**
     * Parses the request at {@code start} and returns where it ends, or {@link #INCOMPLETE}. A request can be empty.
     * The arguments view the input, or scratch memory if the request is inline.
     */
    public int parse(Slice input, int start, Request request, Scratch scratch) throws ProtocolException {
        request.clear();
        if (start == input.length()) {
            return INCOMPLETE;
        }
        if (input.get(start) != '*') {
            return parseInline(input, start, request, scratch);
        }
        if (missingArguments > 0 && readBulks(input, start, start + checkedBytes, missingArguments, null) < 0) {
            return INCOMPLETE;
        }
        int position = readNumberLine(input, start, "too big mbulk count string");
        if (position == INCOMPLETE) {
            return INCOMPLETE;
        }
        if (number == NOT_A_NUMBER || number > maxArguments) {
            throw new ProtocolException("invalid multibulk length");
        }
        if (number > MAX_UNAUTHENTICATED_ARGUMENTS && !authenticated) {
            throw new ProtocolException("unauthenticated multibulk length");
        }
        int end = readBulks(input, start, position, (int) Math.max(number, 0), request);
        if (end != INCOMPLETE) {
            request.encodedAs(input, start, end - start);
        }
        return end;
    }

    private int readBulks(Slice input, int start, int from, int count, @Nullable Request request)
            throws ProtocolException {
        int position = from;
        for (int missing = count; missing > 0; missing--) {
            int body = position == input.length() ? INCOMPLETE : readBulkHeader(input, position);
            if (body == INCOMPLETE || number + 2 > input.length() - body) {
                checkedBytes = position - start;
                missingArguments = missing;
                return INCOMPLETE;
            }
            if (strict
                    && !(endsLine(input, position)
                            && endsLine(input, body)
                            && endsLine(input, body + (int) number + 2))) {
                throw new ProtocolException("a line does not end with CRLF");
            }
            if (request != null) {
                request.addBulk(input, position, body, (int) number);
            }
            position = body + (int) number + 2;
        }
        missingArguments = 0;
        return position;
    }

    private static boolean endsLine(Slice input, int end) {
        return input.get(end - 2) == '\r' && input.get(end - 1) == '\n';
    }

    private int readBulkHeader(Slice input, int position) throws ProtocolException {
        int body = readNumberLine(input, position, "too big bulk count string");
        if (body == INCOMPLETE) {
            return INCOMPLETE;
        }
        if (input.get(position) != '$') {
            throw new ProtocolException("expected '$', got '" + (char) input.get(position) + "'");
        }
        if (number < 0 || number > maxBulkBytes) {
            throw new ProtocolException("invalid bulk length");
        }
        if (number > MAX_UNAUTHENTICATED_BULK_BYTES && !authenticated) {
            throw new ProtocolException("unauthenticated bulk length");
        }
        return body;
    }

    /** Reads a type byte, a number and a line end, and returns the position after them. */
    private int readNumberLine(Slice input, int start, String tooLong) throws ProtocolException {
        int limit = Math.min(input.length() - 1, start + MAX_DIGITS);
        long value = 0;
        for (int i = start + 1; i < limit; i++) {
            int character = input.get(i);
            if (character == '\r' && i > start + 1) {
                number = value;
                return i + 2;
            }
            if (character < '0' || character > '9' || (value == 0 && i > start + 1)) {
                break;
            }
            value = value * 10 + (character - '0');
        }
        return readUnusualNumberLine(input, start, tooLong);
    }

    private int readUnusualNumberLine(Slice input, int start, String tooLong) throws ProtocolException {
        int lineEnd = findInLine(input, start, '\r', tooLong);
        if (lineEnd < 0 || lineEnd + 2 > input.length()) {
            return INCOMPLETE;
        }
        Slice digits = input.part(start + 1, Math.max(0, lineEnd - start - 1));
        number = Decimal.isLong(digits) ? Decimal.toLong(digits) : NOT_A_NUMBER;
        return lineEnd + 2;
    }

    private static int parseInline(Slice input, int start, Request request, Scratch scratch) throws ProtocolException {
        int lineEnd = findInLine(input, start, '\n', "too big inline request");
        if (lineEnd < 0) {
            return INCOMPLETE;
        }
        List<String> words = QuotedWords.split(
                        input.part(start, lineEnd - start).toString())
                .orElseThrow(() -> new ProtocolException("unbalanced quotes in request"));
        for (String word : words) {
            request.add(scratch.copy(word));
        }
        return lineEnd + 1;
    }

    private static int findInLine(Slice input, int start, char wanted, String tooLong) throws ProtocolException {
        int available = input.length() - start;
        int found = input.part(start, Math.min(available, MAX_LINE_BYTES + 1)).indexOf(wanted, 0);
        if (found < 0 && available > MAX_LINE_BYTES) {
            throw new ProtocolException(tooLong);
        }
        return found < 0 ? -1 : start + found;
    }
}
