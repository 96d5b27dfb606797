package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Database;
import java.util.HashSet;
import java.util.Set;

/** The options NX, XX, GT and LT, which say when a new expiry time replaces the old one. */
public record ExpiryCondition(Set<String> options) {
    private static final Set<String> KNOWN = Set.of("nx", "xx", "gt", "lt");
    private static final ExpiryCondition ALWAYS = new ExpiryCondition(Set.of());

    /** Reads the arguments from one index up to, but not including, another. */
    public static ExpiryCondition parse(Call call, int from, int to) {
        if (from == to) {
            return ALWAYS;
        }
        Set<String> options = new HashSet<>();
        for (int i = from; i < to; i++) {
            if (!KNOWN.contains(call.keyword(i))) {
                throw ErrorReply.err("Unsupported option " + call.text(i));
            }
            options.add(call.keyword(i));
        }
        if (options.contains("nx") && options.size() > 1) {
            throw ErrorReply.err("NX and XX, GT or LT options at the same time are not compatible");
        }
        if (options.contains("gt") && options.contains("lt")) {
            throw ErrorReply.err("GT and LT options at the same time are not compatible");
        }
        return new ExpiryCondition(options);
    }

    /** Whether the new time may replace the old one. No expiry counts as later than any time. */
    public boolean allows(long oldTime, long newTime) {
        if (oldTime == Database.NO_EXPIRY) {
            return !options.contains("xx") && !options.contains("gt");
        }
        return !options.contains("nx")
                && (!options.contains("gt") || newTime > oldTime)
                && (!options.contains("lt") || newTime < oldTime);
    }
}
