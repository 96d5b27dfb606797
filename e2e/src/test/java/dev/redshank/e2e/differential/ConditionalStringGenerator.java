package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Product;
import java.util.List;

/** Valkey's SET IFEQ, DELIFEQ and MSETEX. There are few values, so that comparisons often hold. */
final class ConditionalStringGenerator implements Generator {
    private static final long FUTURE_SECONDS = 4_000_000_000L;

    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 9)) {
            case 0, 1, 2 ->
                command("SET", key, value(dice), dice.maybe("GET"), "IFEQ", value(dice), expiry(dice), odd(dice));
            case 3 -> command("SET", key, value(dice), expiry(dice), dice.maybe("ifeq", value(dice)));
            case 4 -> command("DELIFEQ", key, value(dice));
            case 5 -> command(dice.oneOf("GET", "PEXPIRETIME", "DEL"), key);
            case 6 -> command("COMMAND", "GETKEYSANDFLAGS", msetex(dice));
            default -> msetex(dice);
        };
    }

    @Override
    public List<Product> peers() {
        return List.of(Product.VALKEY);
    }

    private static List<Object> msetex(Dice dice) {
        List<Object> pairs = dice.repeat(1, 3, () -> List.of(dice.key(), value(dice)));
        return command(
                "MSETEX",
                dice.chance(8) ? dice.oneOf("0", "-1", "x", "2", "2147483647") : pairs.size(),
                pairs,
                dice.maybe(dice.oneOf("NX", "xx")),
                expiry(dice),
                odd(dice));
    }

    private static String value(Dice dice) {
        return dice.chance(10) ? dice.oneOf("", "get", "ifeq", "long".repeat(2000)) : dice.oneOf("7", "a");
    }

    private static List<Object> expiry(Dice dice) {
        return switch (dice.between(0, 9)) {
            case 0, 1 -> List.of("EXAT", FUTURE_SECONDS + dice.between(0, 3));
            case 2 -> List.of("pxat", FUTURE_SECONDS * 1000 + dice.between(0, 3000));
            case 3, 4 -> List.of("KEEPTTL");
            case 5 -> dice.maybe(dice.oneOf("EX", "PX"), dice.oneOf("0", "-1", "x", "9223372036854775807"));
            default -> List.of();
        };
    }

    private static List<Object> odd(Dice dice) {
        return dice.chance(8)
                ? command(dice.oneOf("NX", "XX", "GET", "IFEQ", "KEEPTTL", "PERSIST", "EX", List.of("IFEQ", "a")))
                : List.of();
    }
}
