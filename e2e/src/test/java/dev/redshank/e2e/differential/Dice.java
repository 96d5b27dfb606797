package dev.redshank.e2e.differential;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Seeded choices of keys and arguments, with a steady share of edge values and nonsense. */
final class Dice {
    /** One key of each type exists from the start, so every command meets wrong types. */
    static final List<String> TYPED_KEYS = List.of("a-string", "a-list", "a-set", "a-hash", "a-zset", "a-stream");

    private static final List<String> ODD_NUMBERS = List.of(
            "9223372036854775807",
            "-9223372036854775808",
            "9223372036854775808",
            "2147483648",
            "-2147483649",
            "",
            "x",
            "1.5",
            "01",
            "+1",
            " 1",
            "-0");

    private final SplittableRandom random;

    Dice(long seed) {
        this.random = new SplittableRandom(seed);
    }

    /** From min to max, both included. */
    int between(int min, int max) {
        return random.nextInt(min, max + 1);
    }

    boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    @SafeVarargs
    final <T> T oneOf(T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    <T> T among(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** One of a few keys, or now and then one of another type. */
    String key() {
        return chance(4) ? among(TYPED_KEYS) : "key" + between(0, 5);
    }

    /** An integer in this range, or now and then an extreme or malformed one. */
    String integer(int min, int max) {
        return chance(4) ? among(ODD_NUMBERS) : Integer.toString(between(min, max));
    }

    /** A member or a value out of about this many: mostly words and integers, some long, binary or empty. */
    String element(int variety) {
        int n = between(0, variety - 1);
        return switch (between(0, 19)) {
            case 0 -> among(ODD_NUMBERS);
            case 1 -> ("long" + n).repeat(oneOf(14, 30, 1200));
            case 2 -> "\0\r\n\u00ff" + n;
            case 3, 4, 5, 6, 7 -> Long.toString((n - variety / 4) * oneOf(1L, 1L, 1000L, 5_000_000_000L));
            default -> "e" + n;
        };
    }

    /** The words, or nothing. */
    List<Object> maybe(Object... words) {
        return chance(35) ? List.of(words) : List.of();
    }

    List<Object> repeat(int min, int max, Supplier<?> words) {
        return Stream.<Object>generate(words).limit(between(min, max)).toList();
    }

    /** A command from words and lists of words. */
    static List<Object> command(Object... parts) {
        return Stream.of(parts)
                .flatMap(part -> part instanceof List<?> list ? command(list.toArray()).stream() : Stream.of(part))
                .toList();
    }
}
