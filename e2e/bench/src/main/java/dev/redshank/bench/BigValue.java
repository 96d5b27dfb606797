package dev.redshank.bench;

import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.params.XAddParams;

/** One big key: how it is built, and how clients go on writing to it. */
record BigValue(String key, Type type, int elements) {
    // The slots of both keys belong to the first of two shards.
    private static final String MEASURED = "bar";
    private static final String WARM_UP = "b";

    private static final int FILL_BATCH = 1000;
    private static final int STRING_PIECE_BYTES = 400;

    enum Type {
        STRING,
        LIST,
        SET,
        HASH,
        ZSET,
        STREAM
    }

    static List<BigValue> all(int fewest) {
        Stream<BigValue> collections = Stream.of(fewest, 10 * fewest)
                .flatMap(elements -> Stream.of(Type.values())
                        .filter(type -> type != Type.STRING)
                        .map(type -> new BigValue(MEASURED, type, elements)));
        return Stream.concat(collections, Stream.of(new BigValue(MEASURED, Type.STRING, fewest)))
                .toList();
    }

    /** A smaller value of the same type, in another slot. */
    BigValue forWarmUp() {
        return new BigValue(WARM_UP, type, Math.min(elements / 2, 500_000));
    }

    String name() {
        return type == Type.STRING
                ? String.format(Locale.ROOT, "string of %,d MB", (long) elements * STRING_PIECE_BYTES / 1_000_000)
                : String.format(Locale.ROOT, "%s of %,d", type.name().toLowerCase(Locale.ROOT), elements);
    }

    void fill(Jedis client) {
        for (int first = 0; first < elements; first += FILL_BATCH) {
            IntStream batch = IntStream.range(first, first + FILL_BATCH);
            try (Pipeline pipeline = client.pipelined()) {
                switch (type) {
                    case STRING ->
                        pipeline.append(key, text(first).repeat(FILL_BATCH * STRING_PIECE_BYTES / text(0).length()));
                    case LIST ->
                        pipeline.rpush(key, batch.mapToObj(BigValue::text).toArray(String[]::new));
                    case SET ->
                        pipeline.sadd(key, batch.mapToObj(BigValue::text).toArray(String[]::new));
                    case HASH ->
                        pipeline.hset(key, batch.boxed().collect(Collectors.toMap(BigValue::text, BigValue::text)));
                    case ZSET ->
                        pipeline.zadd(key, batch.boxed().collect(Collectors.toMap(BigValue::text, i -> (double) i)));
                    case STREAM ->
                        batch.forEach(i -> pipeline.xadd(key, XAddParams.xAddParams(), Map.of("f", text(i))));
                }
            }
        }
    }

    /** Queues two writes that leave the size about as it is: at random places, or at both ends of a list or stream. */
    void change(Pipeline pipeline) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        String one = text(random.nextInt(elements));
        String other = text(random.nextInt(elements));
        switch (type) {
            case STRING -> pipeline.setrange(key, random.nextLong((long) elements * STRING_PIECE_BYTES), one);
            case LIST -> pipeline.lpop(key);
            case SET -> pipeline.srem(key, one);
            case HASH -> pipeline.hset(key, one, other);
            case ZSET -> pipeline.zadd(key, random.nextInt(elements), one);
            case STREAM -> pipeline.xtrim(key, elements, true);
        }
        switch (type) {
            case STRING -> pipeline.setbit(key, random.nextLong((long) elements * STRING_PIECE_BYTES * 8), true);
            case LIST -> pipeline.rpush(key, other);
            case SET -> pipeline.sadd(key, one);
            case HASH -> pipeline.hset(key, other, one);
            case ZSET -> pipeline.zincrby(key, 1, other);
            case STREAM -> pipeline.xadd(key, XAddParams.xAddParams(), Map.of("f", other));
        }
    }

    /** Thirty-two characters that do not compress much. */
    private static String text(int number) {
        long mixed = (number + 1L) * 0x9e3779b97f4a7c15L;
        return HexFormat.of().toHexDigits(mixed) + HexFormat.of().toHexDigits(mixed * mixed);
    }
}
