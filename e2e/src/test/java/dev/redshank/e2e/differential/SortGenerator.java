package dev.redshank.e2e.differential;

import java.util.List;

/** SORT over lists, sets and sorted sets of small numbers, with weights in strings and hashes. */
final class SortGenerator implements Generator {
    @Override
    public List<?> next(Dice dice) {
        int n = dice.between(-3, 12);
        String element = dice.chance(1) ? dice.oneOf("word", "1e400", "nan") : n + dice.oneOf("", "", ".0", ".5");
        return switch (dice.between(0, 15)) {
            case 0 -> Dice.command("RPUSH", "list", element, n);
            case 1 -> Dice.command("SADD", "set", element, n);
            case 2 -> Dice.command("ZADD", "zset", dice.between(0, 9), element);
            case 3 -> Dice.command("MSET", "weight" + n, weight(dice), "name" + n + "->", dice.element(9));
            case 4 -> Dice.command("HSET", "hash" + n + "!", "weight", weight(dice), "a->b", dice.element(9));
            case 5 -> Dice.command("DEL", dice.chance(20) ? dice.oneOf("list", "set", "zset") : "weight" + n);
            default -> sort(dice);
        };
    }

    private static String weight(Dice dice) {
        return dice.chance(1) ? "heavy" : dice.oneOf("0", "-0", "1", "2.5", "-1e3", "inf", "" + dice.between(0, 99));
    }

    private static List<Object> sort(Dice dice) {
        String key = dice.chance(10) ? dice.oneOf("a-string", "a-hash", "missing") : dice.oneOf("list", "set", "zset");
        boolean stores = dice.chance(25);
        List<Object> gets = dice.repeat(0, 2, () -> List.of("GET", pattern(dice)));
        return Dice.command(
                dice.chance(stores ? 5 : 50) ? "SORT_RO" : "SORT",
                key,
                order(dice, stores || !key.equals("set")),
                dice.maybe(dice.oneOf("ASC", "desc", "DESC")),
                dice.maybe("LIMIT", dice.between(-2, 12), dice.chance(5) ? "x" : dice.between(-2, 12)),
                gets,
                // What GET stores is never sorted again: Redis reads an empty text as 0, and Valkey refuses it.
                stores ? List.of("STORE", gets.isEmpty() && dice.chance(30) ? "list" : "result") : List.of(),
                dice.chance(3) ? List.of(dice.oneOf("BY", "GET", "STORE", "LIMIT", "nonsense")) : List.of());
    }

    /** Never BY with ALPHA, because the order of equal weights is then undefined. */
    private static List<Object> order(Dice dice, boolean hasOwnOrder) {
        return switch (dice.between(0, 4)) {
            case 0 -> List.of("ALPHA");
            case 1, 2 -> List.of("BY", dice.oneOf("weight*", "hash*!->weight", "hash*!", "missing*"));
            case 3 -> hasOwnOrder ? List.of("BY", "nosort") : List.of();
            default -> List.of();
        };
    }

    private static String pattern(Dice dice) {
        return dice.oneOf("#", "#", "weight*", "name*->", "hash*!->a->b", "hash*!->none", "weight*->x", "no-star");
    }
}
