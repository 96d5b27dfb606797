package dev.redshank.engine;

import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import dev.redshank.store.ValueType;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a blocking command waits for: one of the keys to change while it holds this type. The command then runs again
 * with the given arguments, and keeps its place and its deadline if it blocks again.
 *
 * @param timeoutMs zero is for ever; the reply when it runs out is a nil array
 * @param wakesWithoutValue also run again when a key is gone or holds another type, as XREADGROUP must
 */
public record KeyWait(
        List<String> keys, ValueType type, long timeoutMs, boolean wakesWithoutValue, List<byte[]> arguments) {
    /** A wait is kept on the heap, which is small, so one whose arguments would take more than this is refused. */
    static final int MAX_BYTES = 4 * 1024 * 1024;

    /** For the objects that hold an argument and find it as a key. */
    private static final int BYTES_PER_ARGUMENT = 128;

    /** Waits on the keys at these indexes, the last one excluded, and runs the same request again. */
    public static KeyWait of(Call call, int fromIndex, int toIndex, ValueType type, long timeoutMs) {
        requireRoom(call);
        List<String> keys =
                IntStream.range(fromIndex, toIndex).mapToObj(call::text).toList();
        return new KeyWait(keys, type, timeoutMs, false, call.request().copy());
    }

    /** About how much of the heap it takes to keep this request waiting. */
    static long heapBytes(Request request) {
        long bytes = 0;
        for (int i = 0; i < request.count(); i++) {
            bytes += BYTES_PER_ARGUMENT + 2L * request.get(i).length();
        }
        return bytes;
    }

    private static void requireRoom(Call call) {
        if (heapBytes(call.request()) > MAX_BYTES) {
            throw ErrorReply.err(
                    "the command is too large to wait: its arguments would take over " + MAX_BYTES + " bytes");
        }
    }
}
