package dev.redshank.e2e.cluster;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A seeded series of writes to large collections of every type that share one slot, and to small keys beside them. */
final class MovingWrites {
    static final int ELEMENTS = Integer.getInteger("redshank.elements", 20_000);

    private static final long FAR_MS = 4_000_000_000_000L;
    private static final int BATCH = 500;

    private final RandomGenerator random;
    private final String tag;
    private long nextEntry = ELEMENTS + 1L;

    MovingWrites(String tag, long seed) {
        this.tag = tag;
        this.random = new SplittableRandom(seed);
    }

    Stream<List<?>> setUp() {
        Stream<List<?>> collections = IntStream.range(0, ELEMENTS / BATCH)
                .boxed()
                .flatMap(batch -> Stream.of(
                        many("SADD #set", batch, i -> "member" + i),
                        many("ZADD #zset", batch, i -> i / 3.0 + " member" + i),
                        many("HSET #hash", batch, i -> "member" + i + " " + i),
                        many("HSET #timed", batch, i -> "member" + i + " " + i),
                        many("RPUSH #list", batch, i -> "member" + i),
                        many("RPUSH #queue", batch, i -> "member" + i)));
        Stream<List<?>> numerous = IntStream.rangeClosed(1, ELEMENTS)
                .mapToObj(i -> words(i % 4 == 0 ? "SET #small" + i + " " + i : "XADD #stream " + i + "-0 field " + i));
        Stream<List<?>> rest = Stream.of(
                        "SETRANGE #string 400000 end",
                        "HPEXPIREAT #timed " + FAR_MS + " FIELDS 2 member1 member2",
                        "PEXPIREAT #zset " + FAR_MS,
                        "XGROUP CREATE #stream group 0",
                        "XREADGROUP GROUP group reader COUNT 50 STREAMS #stream >",
                        "XDEL #stream 2-0")
                .map(this::words);
        return Stream.of(collections, numerous, rest).flatMap(part -> part);
    }

    List<?> next() {
        int number = random.nextInt(ELEMENTS * 5 / 4);
        String member = "member" + number;
        String side = random.nextBoolean() ? "LEFT" : "RIGHT";
        return words(
                switch (random.nextInt(28)) {
                    case 0 -> "SADD #set " + member;
                    case 1 -> "SREM #set " + member;
                    case 2 -> "SMOVE #set #smallset " + member;
                    case 3 -> "ZINCRBY #zset 0.5 " + member;
                    case 4 -> "ZREMRANGEBYRANK #zset " + number + " " + number;
                    case 5 -> "ZADD #zset " + number + " new" + member;
                    case 6 -> "HINCRBY #hash " + member + " 3";
                    case 7 -> "HDEL #hash " + member;
                    case 8 -> "HPEXPIREAT #timed " + (FAR_MS + number) + " FIELDS 1 " + member;
                    case 9 -> "HSET #timed " + member + " again";
                    case 10 -> "HPERSIST #timed FIELDS 1 " + member;
                    case 11 -> side.charAt(0) + "PUSH #list " + member + " " + member;
                    case 12 -> side.charAt(0) + "POP #list 2";
                    case 13 -> "LSET #list " + number % (ELEMENTS / 2) + " set" + member;
                    case 14 -> "LMOVE #list #queue " + side + " RIGHT";
                    case 15 -> "LMOVE #queue #list LEFT " + side;
                    case 16 -> "XADD #stream " + nextEntry++ + "-0 field " + number;
                    case 17 -> "XDEL #stream " + number + "-0";
                    case 18 -> "XTRIM #stream MINID " + (nextEntry - ELEMENTS) / 2;
                    case 19 -> "XREADGROUP GROUP group reader" + number % 3 + " COUNT 1 STREAMS #stream >";
                    case 20 -> "XACK #stream group " + number % 500 + "-0";
                    case 21 -> "INCR #small" + number;
                    case 22 -> "DEL #small" + number;
                    case 23 -> "COPY #small" + number + " #small" + random.nextInt(ELEMENTS) + " REPLACE";
                    case 24 -> "PEXPIREAT #small" + number + " " + FAR_MS;
                    case 25 ->
                        "EVAL redis.call('INCR',KEYS[1]);redis.call('SADD',KEYS[2],ARGV[1]) 2 #count #set " + member;
                    default -> random.nextInt(40) == 0 ? disruption(member, number, side) : "INCR #count";
                });
    }

    /** Writes that undo a part of the copy. */
    private String disruption(String member, int number, String side) {
        return switch (random.nextInt(5)) {
            case 0 -> "SETRANGE #string " + number + " " + member;
            case 1 -> "LINSERT #list " + (side.equals("LEFT") ? "BEFORE " : "AFTER ") + member + " inserted";
            case 2 -> "LREM #list " + (side.equals("LEFT") ? "2 " : "-2 ") + member;
            case 3 -> "LTRIM #queue 1 -2";
            default -> "COPY #string #copy" + number % 2 + " REPLACE";
        };
    }

    private List<?> many(String start, int batch, IntFunction<String> element) {
        return words(IntStream.range(batch * BATCH, (batch + 1) * BATCH)
                .mapToObj(element)
                .collect(Collectors.joining(" ", start + " ", "")));
    }

    private List<?> words(String command) {
        return List.of(command.replace("#", tag).split(" ", -1));
    }
}
