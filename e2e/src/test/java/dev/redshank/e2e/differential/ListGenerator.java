package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import java.util.List;
import java.util.Map;

/** Every list command. A blocking one that finds nothing waits for two milliseconds. */
final class ListGenerator implements Generator {
    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 19)) {
            case 0, 1, 2, 3, 4 -> command(dice.oneOf("LPUSH", "RPUSH"), key, dice.repeat(0, 8, () -> element(dice)));
            case 5 -> command(dice.oneOf("LPUSHX", "RPUSHX"), key, dice.repeat(1, 3, () -> element(dice)));
            case 6 -> command(dice.oneOf("LPOP", "RPOP"), key, dice.maybe(dice.integer(-1, 6)), stray(dice));
            case 7 -> command("LLEN", key);
            case 8 -> command("LINDEX", key, index(dice));
            case 9 -> command("LRANGE", key, index(dice), index(dice));
            // Valkey cuts the index of LSET to 32 bits, so it gets no extreme ones.
            case 10 -> command("LSET", key, dice.chance(3) ? "x" : dice.between(-25, 25), element(dice));
            case 11, 12 ->
                command("LINSERT", key, dice.oneOf("BEFORE", "after", "AFTER", "at"), element(dice), element(dice));
            case 13 -> command("LREM", key, dice.integer(-3, 3), element(dice));
            case 14 -> command("LTRIM", key, dice.integer(-1, 4), dice.integer(-5, 0));
            case 15 ->
                command(
                        "LPOS",
                        key,
                        element(dice),
                        dice.maybe("RANK", dice.integer(-3, 3)),
                        dice.maybe("COUNT", dice.integer(-1, 3)),
                        dice.maybe("MAXLEN", dice.integer(-1, 20)),
                        stray(dice));
            case 16 ->
                dice.oneOf(
                        command("RPOPLPUSH", key, dice.key()), command("LMOVE", key, dice.key(), end(dice), end(dice)));
            case 17 ->
                command(
                        dice.oneOf(command("LMPOP"), command("BLMPOP", timeout(dice))),
                        dice.chance(90) ? "2" : dice.integer(-1, 4),
                        key,
                        dice.key(),
                        end(dice),
                        dice.maybe("COUNT", dice.integer(0, 5)),
                        stray(dice));
            case 18 -> command(dice.oneOf("BLPOP", "BRPOP"), dice.repeat(1, 3, dice::key), timeout(dice));
            default ->
                dice.oneOf(
                        command("BRPOPLPUSH", key, dice.key(), timeout(dice)),
                        command("BLMOVE", key, dice.key(), end(dice), end(dice), timeout(dice)),
                        command("COPY", key, dice.key(), "REPLACE"));
        };
    }

    @Override
    public Map<String, String> settings(Dice dice) {
        return Map.of(
                "list-max-listpack-size", dice.oneOf("-2", "-1", "1", "3", "8"),
                "list-compress-depth", dice.oneOf("0", "1", "2"));
    }

    private static String element(Dice dice) {
        return dice.element(8);
    }

    private static String index(Dice dice) {
        return dice.integer(-25, 25);
    }

    private static String end(Dice dice) {
        return dice.chance(3) ? "UP" : dice.oneOf("LEFT", "right");
    }

    private static String timeout(Dice dice) {
        return dice.chance(90) ? "0.002" : dice.oneOf("-1", "x", "", "nan");
    }

    private static List<Object> stray(Dice dice) {
        return dice.chance(3) ? List.of("COUNT") : List.of();
    }
}
