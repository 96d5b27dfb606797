package dev.redshank.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded commands that build one large value, and then edit it in every way that its type has. */
public final class RandomEdits {
    /** The values that can be built. */
    public enum Kind {
        STRING,
        LIST,
        SET,
        HASH,
        HASH_WITH_EXPIRY,
        ZSET,
        STREAM
    }

    private static final int ELEMENTS = 6000;
    private static final int BATCH = 500;
    private static final int STRING_BYTES = 1_000_000;
    private static final int LONG_BYTES = 150_000;
    private static final Pattern PLACEHOLDER = Pattern.compile("%([a-z])");

    // See fill for the placeholders. An edit that is listed twice is twice as likely.
    private static final Map<Kind, List<String>> EDITS = Map.of(
            Kind.STRING,
            List.of(
                    "SETRANGE %k %o %v",
                    "SETRANGE %k %s %v",
                    "APPEND %k %v",
                    "SETBIT %k %o 1",
                    "BITFIELD %k SET u13 %o %s INCRBY i64 %o 77"),
            Kind.LIST,
            List.of(
                    "LPUSH %k %v %v %v",
                    "RPUSH %k %v %v %v",
                    "LPOP %k %s",
                    "RPOP %k %s",
                    "LSET %k %i %v",
                    "LSET %k -%s %v",
                    "LINSERT %k BEFORE %n %v",
                    "LREM %k 0 %n",
                    "LREM %k -3 common",
                    "LREM %k %s common",
                    "LTRIM %k %s -%s",
                    "LMOVE %k %k LEFT RIGHT"),
            Kind.SET,
            List.of("SADD %k %n %n", "SADD %k %v", "SREM %k %n %n", "SPOP %k %s", "SMOVE %k %kother %n"),
            Kind.HASH,
            List.of(
                    "HSET %k %n %v",
                    "HSET %k long%g %v",
                    "HDEL %k %n %n",
                    "HINCRBY %k %n 1",
                    "HSETNX %k %n %v",
                    "HPEXPIRE %k %i0000 FIELDS 1 %n"),
            Kind.HASH_WITH_EXPIRY,
            List.of(
                    "HSET %k %n %v",
                    "HDEL %k %n",
                    "HPERSIST %k FIELDS 2 %n %n",
                    "HPEXPIRE %k %i0000 FIELDS 2 %n long%g",
                    "HPEXPIRE %k 1 FIELDS 1 %n",
                    "HGETDEL %k FIELDS 1 %n"),
            Kind.ZSET,
            List.of(
                    "ZADD %k %s %n",
                    "ZADD %k %s %v",
                    "ZINCRBY %k 3 %n",
                    "ZINCRBY %k -3 %n",
                    "ZREM %k %n",
                    "ZPOPMIN %k %s",
                    "ZPOPMAX %k %s",
                    "ZREMRANGEBYRANK %k %s 20"),
            Kind.STREAM,
            List.of(
                    "XADD %k * field %v",
                    "XDEL %k %i-1 %i-1",
                    "XDEL %k %s-1",
                    "XTRIM %k MINID %s0",
                    "XTRIM %k MAXLEN ~ 5%s0",
                    "XREADGROUP GROUP g%g c%s COUNT 3 STREAMS %k >",
                    "XREADGROUP GROUP g%g c%g COUNT 9 STREAMS %k %i-0",
                    "XACK %k g%g %i-1 %i-1",
                    "XACK %k g%g %i-1",
                    "XCLAIM %k g%g c%g 0 %i-1",
                    "XCLAIM %k g%g c%i 0 %i-1 FORCE",
                    "XAUTOCLAIM %k g%g c%s 0 %i-0 COUNT 5",
                    "XGROUP CREATECONSUMER %k g%g c%i",
                    "XNACK %k g%g FAIL IDS 2 %i-1 %i-1",
                    "XREADGROUP GROUP g%g c%s COUNT 2 CLAIM 999999 STREAMS %k >",
                    "XADD %k IDMP p%g i%s * field v",
                    "XDELEX %k DELREF IDS 1 %i-1",
                    "XACKDEL %k g%g ACKED IDS 1 %i-1",
                    "XGROUP DELCONSUMER %k g%g c%i",
                    "XGROUP CREATE %k g%i %i-0",
                    "XGROUP DESTROY %k g%i",
                    "XGROUP SETID %k g%s %i-0",
                    "XSETID %k 9%i000000000000"));

    /** These end the value, or much of it, so they are rare. */
    private static final Map<Kind, List<String>> UPHEAVALS = Map.of(
            Kind.STRING, List.of("SET %k %v", "GETDEL %k", "SETRANGE %k 9000000 far"),
            Kind.LIST, List.of("LTRIM %k 0 1", "LREM %k 0 common", "LPOP %k 9%i"),
            Kind.SET, List.of("SPOP %k %i", "SPOP %k 9%i", "SINTERSTORE %k %k"),
            Kind.HASH, List.of("HDEL %k long0 long1 long2"),
            Kind.HASH_WITH_EXPIRY, List.of("HPEXPIRE %k 1 FIELDS 1 long%g"),
            Kind.ZSET, List.of("ZREMRANGEBYSCORE %k %s +inf", "ZREMRANGEBYRANK %k 0 -1", "ZUNIONSTORE %k 1 %k"),
            Kind.STREAM,
                    List.of(
                            "XGROUP DESTROY %k g%g",
                            "XGROUP CREATE %k g%g 0", "XGROUP DELCONSUMER %k g%g c%g", "XTRIM %k MAXLEN %s"));

    private static final List<String> KEY_EDITS = List.of(
            "PEXPIRE %k 99999999",
            "PERSIST %k",
            "PEXPIRE %k 99999999",
            "PERSIST %k",
            "RENAME %k %kaway",
            "RENAME %kaway %k",
            "RENAME %kaway %k",
            "RENAME %kaway %k",
            "COPY %k %kcopy REPLACE",
            "UNLINK %k");

    private final Kind kind;
    private final String key;
    private final SplittableRandom random;

    public RandomEdits(Kind kind, String key, long seed) {
        this.kind = kind;
        this.key = key;
        this.random = new SplittableRandom(seed);
    }

    /** Builds a value of some hundred kilobytes, with a few long elements. */
    public void build(RigClient client) {
        for (int first = 0; first < ELEMENTS; first += BATCH) {
            IntStream batch = IntStream.range(first, first + BATCH);
            switch (kind) {
                case STRING -> client.run("APPEND " + key + " " + letters(STRING_BYTES * BATCH / ELEMENTS));
                case LIST -> addAll(client, "RPUSH", batch, i -> i % 7 == 0 ? "common" : name(i));
                case SET -> addAll(client, "SADD", batch, RandomEdits::name);
                case HASH, HASH_WITH_EXPIRY -> addAll(client, "HSET", batch, i -> name(i) + " " + i);
                case ZSET -> addAll(client, "ZADD", batch, i -> i % 40 + " " + name(i));
                case STREAM -> batch.forEach(i -> client.send("XADD " + key + " " + (i + 1) + "-1 field " + name(i)));
            }
            for (int i = 0; kind == Kind.STREAM && i < BATCH; i++) {
                client.receive();
            }
            if (first / BATCH % 4 == 1) {
                addLongElement(client, first / BATCH / 4, first + BATCH);
            }
        }
        if (kind == Kind.HASH_WITH_EXPIRY) {
            IntStream.range(0, 200).forEach(_ -> client.call(fill("HPEXPIRE %k 9%i0000 FIELDS 3 %n %n long%g")));
        } else if (kind == Kind.STREAM) {
            buildGroups(client);
        }
    }

    /** The edits that end the value, or much of it, and those of its key. */
    public static List<String> upheavalsOf(Kind kind) {
        return Stream.concat(
                        UPHEAVALS.get(kind).stream(),
                        Stream.of("RENAME %k %kaway", "DEL %k", "FLUSHALL ASYNC", "MEMORY PURGE"))
                .toList();
    }

    /** Runs one edit. It may be refused, as when it names something that is gone. */
    public void edit(RigClient client) {
        int choice = random.nextInt(1000);
        List<String> edits = choice < 2 ? UPHEAVALS.get(kind) : choice < 8 ? KEY_EDITS : EDITS.get(kind);
        edit(client, edits.get(random.nextInt(edits.size())));
    }

    public void edit(RigClient client, String template) {
        String command = fill(template);
        if (client.call(command) instanceof ErrorLine error) {
            assertThat(error.toString()).doesNotContain("syntax", "unknown", "wrong number");
        }
    }

    private void addAll(RigClient client, String command, IntStream batch, IntFunction<String> words) {
        client.run(command + " " + key + " " + batch.mapToObj(words).collect(Collectors.joining(" ")));
    }

    private void addLongElement(RigClient client, int number, int elements) {
        String text = letters(LONG_BYTES);
        client.run(
                switch (kind) {
                    case STRING -> "APPEND " + key + " " + text;
                    case LIST -> "RPUSH " + key + " " + text;
                    case SET -> "SADD " + key + " " + text;
                    case HASH, HASH_WITH_EXPIRY -> "HSET " + key + " long" + number + " " + text;
                    case ZSET -> "ZADD " + key + " " + 13 * number + " " + text;
                    case STREAM -> "XADD " + key + " " + elements + "-2 field " + text;
                });
    }

    /** Three groups have many pending entries, of few consumers or of many. The other groups are many and small. */
    private void buildGroups(RigClient client) {
        for (int group = 0; group < 1500; group++) {
            client.run("XGROUP CREATE " + key + " g" + group + " 0");
        }
        for (int group = 0; group < 3; group++) {
            int count = group == 2 ? 3 : 1800;
            for (int consumer = 0; (consumer + 1) * count < ELEMENTS * 2 / 3; consumer++) {
                client.run(
                        "XREADGROUP GROUP g" + group + " c" + consumer + " COUNT " + count + " STREAMS " + key + " >");
            }
        }
        client.run(
                "XNACK " + key + " g0 FAIL IDS 2 9-1 7-1",
                "XIDMPRECORD " + key + " p0 i0 " + client.text("XADD " + key + " * f v"));
    }

    private String fill(String template) {
        return PLACEHOLDER.matcher(template).replaceAll(match -> switch (match.group(1)) {
            case "k" -> key;
            case "n" -> name(random.nextInt(ELEMENTS * 5 / 4));
            case "v" -> letters(1 + random.nextInt(random.nextInt(60) == 0 ? LONG_BYTES : 900));
            case "i" -> Integer.toString(1 + random.nextInt(ELEMENTS));
            case "s" -> Integer.toString(1 + random.nextInt(40));
            case "g" -> Integer.toString(random.nextInt(3));
            case "o" -> Integer.toString(random.nextInt(STRING_BYTES * 3 / 2));
            default -> throw new AssertionError(template);
        });
    }

    private String letters(int length) {
        char[] letters = new char[length];
        for (int i = 0; i < length; i++) {
            letters[i] = (char) ('a' + random.nextInt(26));
        }
        return new String(letters);
    }

    private static String name(int number) {
        return "element-number-" + number;
    }
}
