package dev.redshank.e2e.kubernetes;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Writes rising numbers to a ring of keys, and remembers which were acknowledged. Each write returns the value that it
 * replaces, so every acknowledged write is read back once: by the next write to its key, or by {@link #verify}.
 */
final class Ledger {
    static final int KEYS = 20_000;
    private static final int MAX_EXAMPLES = 5;

    private static final Duration PAUSE_AFTER_ERROR = Duration.ofMillis(50);

    private final String prefix;
    private final long[] acknowledged = new long[KEYS];
    private final List<String> examples = new ArrayList<>();
    private long attempts;
    private long successes;
    private long errors;
    private long lost;

    Ledger(String prefix) {
        this.prefix = prefix;
    }

    void write(UnifiedJedis client) {
        int index = (int) (attempts % KEYS);
        long value = ++attempts;
        try {
            check(index, client.setGet(key(index), Long.toString(value)));
            acknowledged[index] = value;
            successes++;
        } catch (JedisException e) {
            errors++;
            note(e.toString());
            LockSupport.parkNanos(PAUSE_AFTER_ERROR.toNanos());
        }
    }

    /** Reads every key back, and reports on the time since the last report, in the format of {@link java.util.Properties}. */
    String verify(UnifiedJedis client) {
        for (int index = 0; index < KEYS; index++) {
            check(index, client.get(key(index)));
        }
        String report =
                "acknowledged=%d%nerrors=%d%nlost=%d%nexamples=%s%n".formatted(successes, errors, lost, examples);
        successes = 0;
        errors = 0;
        lost = 0;
        examples.clear();
        return report;
    }

    /** A later value is fine: a write may be applied and its reply never arrive. */
    private void check(int index, @Nullable String found) {
        long value = found == null ? 0 : Long.parseLong(found);
        if (value < acknowledged[index]) {
            lost++;
            note(key(index) + " was acknowledged as " + acknowledged[index] + " but is " + found);
            acknowledged[index] = value;
        }
    }

    private void note(String example) {
        if (examples.size() < MAX_EXAMPLES) {
            examples.add(example);
        }
    }

    private String key(int index) {
        return prefix + index;
    }
}
