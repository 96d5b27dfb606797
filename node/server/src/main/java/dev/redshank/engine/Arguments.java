package dev.redshank.engine;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.List;
import java.util.stream.IntStream;

/** Reads a request's arguments, and throws Redis's errors for bad ones. Index 0 is the command's name. */
public class Arguments {
    private Request request = new Request();

    final void bindRequest(Request newRequest) {
        request = newRequest;
    }

    public final Request request() {
        return request;
    }

    /** The number of arguments, counting the command's name. */
    public final int count() {
        return request.count();
    }

    /** The slice points into the client's input, so it is valid only until the command ends. */
    public final Slice arg(int index) {
        return request.get(index);
    }

    public final String text(int index) {
        return arg(index).toString();
    }

    /** The arguments from this index on. */
    public final List<String> texts(int from) {
        HeapShare.checkCopy(
                IntStream.range(from, count()).mapToLong(i -> arg(i).length()).sum());
        return IntStream.range(from, count()).mapToObj(this::text).toList();
    }

    /** The argument in lower case, for a switch. A long one is cut short, and then matches no keyword. */
    public final String keyword(int index) {
        return arg(index).part(0, Math.min(arg(index).length(), 128)).toLowerCase();
    }

    /** Whether there is such an argument and it is this keyword, in any letter case. */
    public final boolean is(int index, String keyword) {
        return index < count() && arg(index).is(keyword);
    }

    /** Returns the index of an option's value, or throws a syntax error if the request ends before it. */
    public final int valueAt(int index) {
        if (index >= count()) {
            throw ErrorReply.syntax();
        }
        return index;
    }

    public final long longArg(int index) {
        if (!Decimal.isLong(arg(index))) {
            throw ErrorReply.notAnInteger();
        }
        return Decimal.toLong(arg(index));
    }

    /** Reads an integer, or throws an ERR error with this message. */
    public final long longArg(int index, String message) {
        return longArg(index, Long.MIN_VALUE, Long.MAX_VALUE, message);
    }

    public final long longArg(int index, long min, long max) {
        long value = longArg(index);
        if (value < min || value > max) {
            throw ErrorReply.err("value is out of range, value must between " + min + " and " + max);
        }
        return value;
    }

    /** Throws an ERR error with this message if the argument is not an integer or is out of range. */
    public final long longArg(int index, long min, long max, String message) {
        if (!Decimal.isLong(arg(index)) || Decimal.toLong(arg(index)) < min || Decimal.toLong(arg(index)) > max) {
            throw ErrorReply.err(message);
        }
        return Decimal.toLong(arg(index));
    }

    public final long nonNegativeArg(int index) {
        return longArg(index, 0, Long.MAX_VALUE, "value is out of range, must be positive");
    }

    /** Reads a double. NaN is refused like any text that is not a number. */
    public final double doubleArg(int index) {
        return doubleArg(index, "value is not a valid float");
    }

    public final double doubleArg(int index, String message) {
        double value = Doubles.parse(arg(index));
        if (Double.isNaN(value)) {
            throw ErrorReply.err(message);
        }
        return value;
    }
}
