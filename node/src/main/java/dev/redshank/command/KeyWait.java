package dev.redshank.command;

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
    /** Waits on the keys at these indexes, the last one excluded, and runs the same request again. */
    public static KeyWait of(Call call, int fromIndex, int toIndex, ValueType type, long timeoutMs) {
        List<String> keys =
                IntStream.range(fromIndex, toIndex).mapToObj(call::text).toList();
        return new KeyWait(keys, type, timeoutMs, false, call.request().copy());
    }
}
