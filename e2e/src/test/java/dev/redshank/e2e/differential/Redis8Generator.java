package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Product;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** What Redis 8 has added for strings, bitmaps and sorted sets. There are few values, so that comparisons often hold. */
final class Redis8Generator implements Generator {
    private static final String DIGEST_OF_V = "f7042be43fb80714";
    private static final long FUTURE_MS = 4_000_000_000_000L;

    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 11)) {
            case 0, 1 -> command("SET", key, value(dice), dice.chance(70) ? condition(dice) : List.of(), expiry(dice));
            case 2 ->
                command(
                        "DELEX",
                        key,
                        dice.chance(80) ? condition(dice) : dice.maybe(dice.oneOf("IFEQ", List.of("x", "y"))));
            case 3 -> command(dice.oneOf("DIGEST", "GET", "PEXPIRETIME"), key);
            case 4, 5, 6 -> increx(dice, key, "BYINT", () -> dice.integer(-9, 9));
            case 7 -> increx(dice, key, "BYFLOAT", () -> dice.oneOf("1.5", "-0.25", "7", "1e3", "inf", "-inf", "x"));
            case 8 -> command("BITOP", dice.oneOf("DIFF", "diff1", "ANDOR", "ONE"), key, dice.repeat(1, 4, dice::key));
            case 9 -> command("ZADD", "z" + dice.between(0, 2), dice.between(-3, 3), "m" + dice.between(0, 5));
            case 10 -> command(dice.oneOf("ZUNION", "ZINTER"), counted(dice), "WITHSCORES");
            default -> command(dice.oneOf("ZUNIONSTORE", "ZINTERSTORE"), "z3", counted(dice));
        };
    }

    @Override
    public List<Product> peers() {
        return List.of(Product.REDIS_8);
    }

    private static List<Object> condition(Dice dice) {
        return dice.chance(50)
                ? command(dice.oneOf("IFEQ", "ifne"), value(dice))
                : command(
                        dice.oneOf("IFDEQ", "ifdne"),
                        dice.oneOf(DIGEST_OF_V, DIGEST_OF_V.toUpperCase(Locale.ROOT), "0".repeat(16), "01"));
    }

    private static String value(Dice dice) {
        return dice.chance(30) ? "abcdefg".repeat(dice.oneOf(0, 1, 2, 10, 30, 200, 3000)) : dice.oneOf("v", "7", "-2");
    }

    private static List<Object> expiry(Dice dice) {
        return dice.chance(25) ? command("PXAT", dice.oneOf(FUTURE_MS, FUTURE_MS + 1, 0L)) : List.of();
    }

    private static List<Object> increx(Dice dice, String key, String by, Supplier<String> number) {
        return command(
                "INCREX",
                key,
                dice.chance(85) ? List.of(by, number.get()) : List.of(),
                dice.maybe("LBOUND", number.get()),
                dice.maybe("SATURATE"),
                dice.maybe("UBOUND", number.get()),
                dice.chance(5) ? List.of("PXAT", 1) : expiry(dice),
                dice.chance(15) ? List.of(dice.oneOf("ENX", "PERSIST")) : List.of());
    }

    private static List<Object> counted(Dice dice) {
        return command(
                2,
                dice.repeat(2, 2, () -> dice.oneOf("z0", "z1", "z2", "a-set")),
                dice.maybe("WEIGHTS", dice.between(-2, 2), dice.oneOf("0.5", "3")),
                "AGGREGATE",
                "COUNT");
    }
}
