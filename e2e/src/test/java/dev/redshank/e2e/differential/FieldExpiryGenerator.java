package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Product;
import java.util.List;

/** Field expiry among the other hash commands. Times are long past or centuries ahead, so the clock plays no part. */
final class FieldExpiryGenerator extends HashGenerator {
    private static final long FUTURE_SECONDS = 9_000_000_000L;

    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 19)) {
            case 0, 1 -> Dice.command("HEXPIREAT", key, time(dice, 1), condition(dice), fields(dice));
            case 2, 3 -> Dice.command("HPEXPIREAT", key, time(dice, 1000), condition(dice), fields(dice));
            case 4 -> Dice.command(dice.oneOf("HEXPIRE", "HPEXPIRE"), key, now(dice), condition(dice), fields(dice));
            case 5, 6 -> Dice.command(dice.oneOf("HEXPIRETIME", "HPEXPIRETIME", "HTTL", "HPTTL"), key, fields(dice));
            case 7 -> Dice.command(dice.oneOf("HPERSIST", "HGETDEL"), key, fields(dice));
            case 8 -> Dice.command("HGETEX", key, expiry(dice), fields(dice));
            case 9, 10 -> hsetex(dice, key);
            case 11 -> Dice.command("HSCAN", key, "0", "COUNT", "100000", "NOVALUES");
            default -> super.next(dice);
        };
    }

    @Override
    public List<Product> peers() {
        return List.of(Product.VALKEY);
    }

    private static List<Object> hsetex(Dice dice, String key) {
        int count = dice.between(1, 3);
        List<Object> expiry = expiry(dice);
        if (expiry.size() == 2 && !expiry.get(1).toString().matches("\\d{1,13}")) {
            // Valkey looks at the key before it reads the time, and Redis does not.
            return Dice.command("HSETEX", "key0", expiry, "FIELDS", count, pairs(dice, count));
        }
        return Dice.command(
                "HSETEX",
                key,
                dice.chance(15) ? dice.oneOf("NX", "XX") : List.of(),
                dice.maybe(dice.oneOf("FNX", "FXX")),
                expiry,
                "FIELDS",
                dice.chance(3) ? count + 1 : count,
                pairs(dice, count));
    }

    private static String now(Dice dice) {
        return dice.oneOf("0", "0", "-1", "x", "9223372036854775807");
    }

    private static String time(Dice dice, int perSecond) {
        if (dice.chance(15)) {
            return dice.oneOf("0", "1", "-1", "1.5");
        }
        return Long.toString(FUTURE_SECONDS * perSecond + dice.between(0, 3 * perSecond));
    }

    private static List<Object> condition(Dice dice) {
        return dice.repeat(0, dice.chance(10) ? 2 : 1, () -> dice.oneOf("NX", "xx", "GT", "LT"));
    }

    private static List<Object> expiry(Dice dice) {
        return switch (dice.between(0, 9)) {
            case 0, 1 -> List.of("EXAT", time(dice, 1));
            case 2, 3 -> List.of("PXAT", time(dice, 1000));
            case 4 -> List.of(dice.oneOf("EX", "PX"), now(dice));
            case 5, 6, 7 -> List.of(dice.oneOf("PERSIST", "KEEPTTL"));
            case 8 -> dice.maybe("EXAT", "1", dice.oneOf("PERSIST", "KEEPTTL", "nonsense"));
            default -> List.of();
        };
    }

    private static List<Object> fields(Dice dice) {
        List<Object> fields = dice.repeat(1, 6, () -> field(dice));
        return Dice.command(
                dice.chance(2) ? "FIELD" : "FIELDS",
                dice.chance(4) ? dice.oneOf("0", "9", "x") : fields.size(),
                fields);
    }
}
