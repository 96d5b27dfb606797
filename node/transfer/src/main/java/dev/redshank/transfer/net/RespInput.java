package dev.redshank.transfer.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Buffer;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;

/** Reads RESP, and a snapshot's raw bytes, from a socket. */
public final class RespInput {
    private static final int MAX_LINE_BYTES = 64 * 1024;
    private static final int MAX_BULK_BYTES = 1 << 30;
    private static final int MAX_DEPTH = 16;

    private final InputStream in;
    private final byte[] buffer = new byte[64 * 1024];
    private int position;
    private int end;
    private long bytesBeforeBuffer;

    RespInput(InputStream in) {
        this.in = in;
    }

    /** How many bytes have been read. */
    public long offset() {
        return bytesBeforeBuffer + position;
    }

    public boolean hasBuffered() {
        return position < end;
    }

    public RespValue reply() throws IOException {
        return reply(0);
    }

    /** Reads a line. It is empty for the bare line feed with which a server keeps a connection alive. */
    String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = readByte(); next != '\n'; next = readByte()) {
            if (line.length() == MAX_LINE_BYTES) {
                throw notResp();
            }
            line.append((char) next);
        }
        return line.substring(0, Math.max(0, line.length() - 1));
    }

    /** Appends at least one byte and at most this many, and returns how many. */
    int readInto(Buffer target, long most) throws IOException {
        fill();
        int count = (int) Math.min(most, end - position);
        target.extend(count).put(0, buffer, position, count);
        position += count;
        return count;
    }

    /** Pushes back the last bytes that {@link #readInto} read. */
    void unread(int count) {
        position -= count;
    }

    void fill() throws IOException {
        if (position == end) {
            int count = in.read(buffer);
            if (count < 0) {
                // This is not an EOFException, which would be mistaken for a damaged snapshot.
                throw new SocketException("the connection was closed");
            }
            bytesBeforeBuffer += end;
            position = 0;
            end = count;
        }
    }

    String bytes(int length) throws IOException {
        StringBuilder whole = null;
        int left = length;
        while (true) {
            if (left > 0) {
                fill();
            }
            int count = Math.min(left, end - position);
            String piece = new String(buffer, position, count, ISO_8859_1);
            position += count;
            left -= count;
            if (left == 0) {
                return whole == null ? piece : whole.append(piece).toString();
            }
            whole = (whole == null ? new StringBuilder() : whole).append(piece);
        }
    }

    private RespValue reply(int depth) throws IOException {
        String line = line();
        if (line.isEmpty() || depth > MAX_DEPTH) {
            throw notResp();
        }
        char type = line.charAt(0);
        String rest = line.substring(1);
        if (type == '+' || type == '-' || type == ':') {
            return new RespValue(type, rest, List.of());
        }
        int length = length(type, rest);
        if (length < 0) {
            return RespValue.NIL;
        }
        if (type == '$') {
            RespValue bulk = new RespValue(type, bytes(length), List.of());
            line();
            return bulk;
        }
        List<RespValue> items = new ArrayList<>();
        for (int i = 0; i < length; i++) {
            items.add(reply(depth + 1));
        }
        return new RespValue(type, "", items);
    }

    private static int length(char type, String digits) throws IOException {
        try {
            int length = Integer.parseInt(digits);
            if ((type == '$' || type == '*') && length <= MAX_BULK_BYTES) {
                return length;
            }
        } catch (NumberFormatException _) {
            // Reported below.
        }
        throw notResp();
    }

    private int readByte() throws IOException {
        fill();
        return buffer[position++] & 0xff;
    }

    private static IOException notResp() {
        return new IOException("it does not answer as Redis does");
    }
}
