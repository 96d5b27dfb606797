package dev.redshank.resp;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A command's arguments, the name first. It is reused, and its slices view bytes that somebody else owns. */
public final class Request {
    private static final int KEPT_SLICES = 64;

    /** A view takes heap, so a parsed request keeps one for only this many of its arguments. */
    private static final int MAX_VIEWS = 16 * 1024;

    private final Slice encoded = new Slice();
    private final List<Slice> slices = new ArrayList<>();
    private int count;

    /** Finds the arguments that follow those in {@link #slices}, in a very long request. */
    private @Nullable BulkIndex more;

    /** A request whose arguments live in scratch memory. */
    public static Request of(List<byte[]> arguments, Scratch scratch) {
        Request request = new Request();
        for (byte[] argument : arguments) {
            request.add(scratch.copy(argument));
        }
        return request;
    }

    public int count() {
        return count;
    }

    public Slice get(int index) {
        return more == null || index < MAX_VIEWS
                ? slices.get(Objects.checkIndex(index, count))
                : more.get(Objects.checkIndex(index, count) - MAX_VIEWS);
    }

    public void clear() {
        if (slices.size() > KEPT_SLICES) {
            slices.subList(KEPT_SLICES, slices.size()).clear();
        }
        count = 0;
        more = null;
        encoded.view(encoded, 0, 0);
    }

    public void add(Slice argument) {
        add(argument, 0, argument.length());
    }

    /** Adds the bulk string whose header and body start at these offsets. Each must follow the one before it. */
    void addBulk(Slice input, int header, int body, int length) {
        if (count < MAX_VIEWS) {
            add(input, body, length);
            return;
        }
        if (more == null) {
            more = new BulkIndex(input);
        }
        more.add(header);
        count++;
    }

    private void add(Slice source, int offset, int length) {
        if (count == slices.size()) {
            slices.add(new Slice());
        }
        slices.get(count++).view(source, offset, length);
    }

    void encodedAs(Slice source, int offset, int length) {
        encoded.view(source, offset, length);
    }

    /** The size of the request as a client library sends it. */
    public long encodedBytes() {
        if (!encoded.isEmpty()) {
            return encoded.length();
        }
        long bytes = (long) "*\r\n".length() + Decimal.length(count);
        for (int i = 0; i < count; i++) {
            bytes += "$\r\n\r\n".length() + Decimal.length(get(i).length()) + get(i).length();
        }
        return bytes;
    }

    /** Appends this request as a RESP array. */
    public void encodeTo(Buffer target) {
        if (!encoded.isEmpty()) {
            target.append(encoded);
            return;
        }
        Resp.header(target, '*', count);
        for (int i = 0; i < count; i++) {
            Resp.bulk(target, get(i));
        }
    }

    /** A copy on the heap, for a request that must outlive its bytes. */
    public List<byte[]> copy() {
        List<byte[]> arguments = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            arguments.add(get(i).toByteArray());
        }
        return arguments;
    }
}
