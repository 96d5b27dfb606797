package dev.redshank.engine;

import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import dev.redshank.store.ValueType;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a blocking command waits for: a change to one of the keys that leaves it with this type. The command then runs
 * again with the given arguments. If it blocks again, it keeps its place in the queue and its deadline.
 *
 * @param timeoutMs zero for no timeout; the reply on a timeout is a nil array
 * @param unblocksOnNoKey whether it also runs again when a key is deleted or changes its type, as XREADGROUP must
 */
public record KeyWait(
        List<String> keys, ValueType type, long timeoutMs, boolean unblocksOnNoKey, List<byte[]> arguments) {
    /**
     * A blocked command is kept on the heap, which is small, so one whose arguments would take more than this is
     * refused.
     */
    static final int MAX_BYTES = 4 * 1024 * 1024;

    /** An estimate of the heap objects that hold one argument and index it as a key. */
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
