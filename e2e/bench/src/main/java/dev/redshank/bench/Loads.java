package dev.redshank.bench;

import static dev.redshank.bench.KeyRange.RANDOM;
import static dev.redshank.bench.Load.VALUE;
import static dev.redshank.bench.Load.pipelined;
import static dev.redshank.bench.Load.unpipelined;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** The commands that are measured. To measure another, add it here. */
final class Loads {
    static final int ELEMENTS = 10;
    static final int STRINGS_PER_COLLECTION = 30;

    private static final String LARGE_VALUE = "x".repeat(16 * 1024);
    private static final String SCRIPT = "return redis.call('GET', KEYS[1])";
    private static final String SCRIPT_SHA = "d3c21d0c2b9ca22f82737626a27bcaf5d288f99f";

    private Loads() {}

    static List<Load> all(KeyRange strings, Machine machine) {
        String key = strings.anyKey();
        List<Load> loads = new ArrayList<>(List.of(
                get(strings),
                set(strings),
                unpipelined("GET", 50, strings, "GET", key),
                unpipelined("SET", 50, strings, "SET", key, VALUE),
                unpipelined("GET", 1000, strings, "GET", key),
                unpipelined("SET", 1000, strings, "SET", key, VALUE)));
        loads.addAll(onOwnKeys(Math.max(1, strings.count() / STRINGS_PER_COLLECTION)));
        KeyRange large = new KeyRange("large:", Math.max(1, strings.count() / 300));
        Load.Setting largeValues = Surroundings.keys(large, "SET", List.of(LARGE_VALUE));
        loads.addAll(List.of(
                pipelined("SET with a replica", strings, "SET", key, VALUE).in(Surroundings.replica(machine)),
                pipelined("SET with AOF everysec", strings, "SET", key, VALUE).in(Surroundings::appendOnlyFile),
                unpipelined("GET of 16 KB", 50, large, "GET", large.anyKey()).in(largeValues),
                unpipelined("SET of 16 KB", 50, large, "SET", large.anyKey(), LARGE_VALUE)
                        .in(largeValues),
                pipelined("PUBLISH to 100 subscribers", strings, "PUBLISH", Subscribers.CHANNEL, VALUE)
                        .in(server -> new Subscribers(server, 100)),
                pipelined("EVALSHA of one GET", strings, "EVALSHA", SCRIPT_SHA, "1", key)
                        .in(Loads::loadScript)));
        return loads;
    }

    static Load get(KeyRange strings) {
        return pipelined("GET", strings, "GET", strings.anyKey());
    }

    static Load set(KeyRange strings) {
        return pipelined("SET", strings, "SET", strings.anyKey(), VALUE);
    }

    private static List<Load> onOwnKeys(int count) {
        KeyRange keys = new KeyRange("other:", count);
        String key = keys.anyKey();
        Load.Setting hashes = Surroundings.keys(keys, "HSET", elements(i -> List.of("field" + i, VALUE)));
        List<String> values = elements(_ -> List.of(VALUE));
        List<String> scored = elements(i -> List.of("" + i * count / ELEMENTS, "member:" + i));
        KeyRange tagged = new KeyRange("{m}:", count * ELEMENTS);
        String[] mget = Stream.concat(Stream.of("MGET"), Collections.nCopies(ELEMENTS, tagged.anyKey()).stream())
                .toArray(String[]::new);
        return List.of(
                pipelined("INCR", keys, "INCR", key).in(Surroundings.keys(keys, "SET", List.of("1000"))),
                pipelined("HSET", keys, "HSET", key, "field5", VALUE).in(hashes),
                pipelined("HGET", keys, "HGET", key, "field5").in(hashes),
                pipelined("LPUSH", keys, "LPUSH", key, VALUE).in(Surroundings.renewedKeys(keys, "RPUSH", values)),
                pipelined("LPOP", keys, "LPOP", key).in(Surroundings.renewedKeys(keys, "RPUSH", values)),
                pipelined("SADD", keys, "SADD", key, "member:" + RANDOM)
                        .in(Surroundings.renewedKeys(keys, "SADD", elements(i -> List.of("member:" + i)))),
                pipelined("ZADD", keys, "ZADD", key, RANDOM, "member:" + RANDOM)
                        .in(Surroundings.renewedKeys(keys, "ZADD", scored)),
                pipelined("ZRANGE of 10", keys, "ZRANGE", key, "0", "9").in(Surroundings.keys(keys, "ZADD", scored)),
                pipelined("XADD", keys, "XADD", key, "*", "field", VALUE)
                        .in(Surroundings.renewedKeys(keys, "XADD", List.of("*", "field", VALUE))),
                pipelined("MGET of 10", tagged, mget).in(Surroundings.keys(tagged, "SET", List.of(VALUE))));
    }

    private static List<String> elements(IntFunction<List<String>> element) {
        return IntStream.range(0, ELEMENTS)
                .mapToObj(element)
                .flatMap(List::stream)
                .toList();
    }

    private static Load.Stage loadScript(Server server) {
        try (Jedis client = server.connect()) {
            client.scriptLoad(SCRIPT);
        }
        return () -> {};
    }
}
