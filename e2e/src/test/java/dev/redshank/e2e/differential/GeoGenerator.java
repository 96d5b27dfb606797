package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.Map;

/** Geospatial commands, around a city, near the poles, on the date line and all over the world. */
class GeoGenerator implements Generator {
    private static final int MEMBERS = 80;

    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        String member = member(dice);
        List<Object> radius = List.of(size(dice), unit(dice));
        return switch (dice.between(0, 11)) {
            case 0, 1, 2 ->
                command(
                        "GEOADD",
                        key,
                        dice.maybe(dice.repeat(1, 2, () -> dice.oneOf("NX", "xx", "CH"))),
                        dice.repeat(1, 8, () -> List.of(point(dice), member(dice))));
            case 3 -> command(dice.oneOf("GEOPOS", "GEOHASH"), key, dice.repeat(0, 3, () -> member(dice)));
            case 4 -> command("GEODIST", key, member, member(dice), dice.maybe(unit(dice)));
            case 5, 6 -> radiusSearch(dice, "GEORADIUS", command(key, point(dice), radius));
            case 7 -> radiusSearch(dice, "GEORADIUSBYMEMBER", command(key, member, radius));
            case 8 -> command("GEOSEARCHSTORE", "stored", key, geometry(dice), order(dice), dice.maybe("STOREDIST"));
            case 9 -> command("ZRANGE", "stored", 0, -1, "WITHSCORES");
            default -> command("GEOSEARCH", key, geometry(dice), order(dice), details(dice));
        };
    }

    @Override
    public Map<String, String> settings(Dice dice) {
        return Map.of("zset-max-listpack-entries", dice.oneOf("0", "128"));
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        return name.equals("ZRANGE") ? SortedSetGenerator.withoutSpelling(reply) : reply;
    }

    private static List<?> radiusSearch(Dice dice, String name, List<Object> arguments) {
        List<Object> output = dice.chance(25) ? List.of(dice.oneOf("STORE", "STOREDIST"), "stored") : details(dice);
        return command(name + dice.oneOf("", "", "_RO"), arguments, order(dice), output, odd(dice));
    }

    private static List<Object> geometry(Dice dice) {
        return command(
                dice.chance(30) ? List.of("FROMMEMBER", member(dice)) : List.of("fromlonlat", point(dice)),
                dice.chance(50) ? List.of("BYRADIUS", size(dice)) : List.of("BYBOX", size(dice), size(dice)),
                unit(dice),
                odd(dice));
    }

    static List<Object> order(Dice dice) {
        return command(
                dice.maybe(dice.oneOf("ASC", "desc")), dice.maybe("COUNT", dice.integer(0, 9), dice.maybe("ANY")));
    }

    private static List<Object> details(Dice dice) {
        return command(dice.maybe("WITHCOORD"), dice.maybe("WITHHASH"), dice.maybe("withdist"));
    }

    private static List<Object> odd(Dice dice) {
        return dice.chance(5) ? List.of(dice.oneOf("x", "ANY", "WITHDIST", "COUNT", "BYBOX", "FROMMEMBER")) : List.of();
    }

    static String member(Dice dice) {
        return "m" + dice.between(0, MEMBERS);
    }

    /** No two points coincide, since the order of equally distant members is not defined. */
    static List<Object> point(Dice dice) {
        return switch (dice.between(0, 39) / 4) {
            case 0, 1, 2, 3 -> List.of(13 + spread(dice, 0.05), 38 + spread(dice, 0.05));
            case 4 -> List.of(spread(dice, 180), dice.oneOf(-1, 1) * (82 + spread(dice, 3)));
            case 5 -> List.of(dice.oneOf(-1, 1) * (179 + spread(dice, 1)), spread(dice, 2));
            case 6 -> List.of(dice.chance(10) ? dice.oneOf("181", "x", "inf", "180", "-180") : "2.5", spread(dice, 86));
            default -> List.of(spread(dice, 180), spread(dice, 85));
        };
    }

    static double spread(Dice dice, double limit) {
        return dice.between(-1_000_000_000, 1_000_000_000) * limit / 1e9;
    }

    private static String size(Dice dice) {
        return dice.chance(3)
                ? dice.oneOf("-1", "x", "0", "inf")
                : "" + dice.between(1, 60) * dice.oneOf(0.1, 10.0, 500.0);
    }

    private static String unit(Dice dice) {
        return dice.chance(2) ? "yd" : dice.oneOf("m", "KM", "km", "ft", "mi");
    }
}
