package dev.redshank.e2e.kubernetes;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Writes rising numbers to a ring of keys, and remembers which were acknowledged. Each write returns the value that it
 * replaces, so every acknowledged write is read back once: by the next write to its key, or by {@link #verify}.
 */
final class Ledger {
    static final int KEYS = 20_000;
    private static final int MAX_EXAMPLES = 5;

    private final String prefix;
    private final long[] acknowledged = new long[KEYS];
    private final List<String> examples = new ArrayList<>();
    private long attempts;
    private long errors;
    private long lost;

    Ledger(String prefix) {
        this.prefix = prefix;
    }

    void write(RedisClusterClient client) {
        int index = (int) (attempts % KEYS);
        long value = ++attempts;
        try {
            check(index, client.setGet(key(index), Long.toString(value)));
            acknowledged[index] = value;
        } catch (JedisException e) {
            errors++;
            note(e.toString());
        }
    }

    /** Reads every key back, and reports in the format of {@link java.util.Properties}. */
    String verify(RedisClusterClient client) {
        for (int index = 0; index < KEYS; index++) {
            check(index, client.get(key(index)));
        }
        return "acknowledged=%d%nerrors=%d%nlost=%d%nexamples=%s%n"
                .formatted(attempts - errors, errors, lost, examples);
    }

    /** A later value is fine: a write may be applied and its reply never arrive. */
    private void check(int index, @Nullable String found) {
        long value = found == null ? 0 : Long.parseLong(found);
        if (value < acknowledged[index]) {
            lost++;
            note(key(index) + " was acknowledged as " + acknowledged[index] + " but is " + found);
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
