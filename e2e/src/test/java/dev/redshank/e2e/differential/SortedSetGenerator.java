package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.Map;

/** Sorted set commands. Ranges of names go to keys of their own, where all scores are equal, as they need. */
final class SortedSetGenerator implements Generator {
    private static final int MEMBERS = 60;
    private static final List<String> ODD_SCORES = List.of(
            "inf",
            "-inf",
            "+Infinity",
            "nan",
            "1e308",
            "1e309",
            "1e-400",
            "5e-324",
            ".5",
            "5.",
            "1e3",
            "",
            "x",
            "1 ",
            "-0",
            "0.000001",
            "123456789.125",
            "9007199254740993",
            "4611686018427387904",
            "1e19",
            "1.5e22",
            "--1",
            ".");

    @Override
    public List<?> next(Dice dice) {
        return switch (dice.between(0, 11)) {
            case 0, 1, 2 -> add(dice);
            case 3, 4 -> member(dice);
            case 5, 6 -> range(dice);
            case 7, 8 -> byName(dice);
            case 9 -> dice.chance(60) ? pop(dice) : removeRange(dice);
            default -> algebra(dice);
        };
    }

    @Override
    public Map<String, String> settings(Dice dice) {
        return Map.of(
                "zset-max-listpack-entries", dice.oneOf("0", "6", "128"),
                "zset-max-listpack-value", dice.oneOf("64", "10000"));
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        return switch (name) {
            case "ZSCAN" -> withoutSpelling(reply.get(1)).sorted(2);
            case "ZRANDMEMBER" ->
                new Reply(reply.type(), reply.isNil() + " " + reply.elements().size(), List.of());
            default -> reply;
        };
    }

    /** Where real servers print more digits than a score needs, only its value is compared. */
    static Reply withoutSpelling(Reply reply) {
        String text = reply.text().matches("-?\\d+(\\.\\d+)?(e[+-]\\d+)?")
                ? Double.toString(Double.parseDouble(reply.text()))
                : reply.text();
        return new Reply(
                reply.type(),
                text,
                reply.elements().stream()
                        .map(SortedSetGenerator::withoutSpelling)
                        .toList());
    }

    private static List<?> add(Dice dice) {
        List<Object> flags =
                dice.repeat(0, dice.oneOf(0, 1, 3), () -> dice.oneOf("NX", "xx", "GT", "LT", "CH", "INCR"));
        int pairs = flags.contains("INCR") ? dice.oneOf(1, 1, 2) : dice.oneOf(1, 4, 30);
        List<Object> members =
                dice.repeat(1, pairs, () -> List.of(pairs > 4 ? plainScore(dice) : score(dice), dice.element(MEMBERS)));
        return command("ZADD", dice.key(), flags, members, stray(dice));
    }

    private static List<?> member(Dice dice) {
        String key = dice.key();
        String member = dice.element(MEMBERS);
        List<Object> members = dice.repeat(1, 5, () -> dice.element(MEMBERS));
        return switch (dice.between(0, 10)) {
            case 0 -> command("ZCARD", key);
            case 1 -> command("ZSCORE", key, member);
            case 2 -> command(dice.oneOf("ZMSCORE", "ZREM"), key, members);
            case 3, 4 -> command(dice.oneOf("ZRANK", "ZREVRANK"), key, member, dice.maybe("WITHSCORE"), stray(dice));
            case 5 -> command("ZSCAN", key, 0, "COUNT", 10_000, dice.maybe("MATCH", "e1*"), stray(dice));
            case 6 ->
                command("ZRANDMEMBER", key, dice.maybe(dice.between(-9, 40), dice.maybe("WITHSCORES")), stray(dice));
            case 7 -> command("COPY", key, "key" + dice.between(0, 5), "REPLACE");
            case 8 -> command("SADD", "plain", members);
            default -> command("ZINCRBY", key, score(dice), member);
        };
    }

    private static List<?> range(Dice dice) {
        String key = dice.key();
        List<Object> scores = List.of(bound(dice), bound(dice));
        List<Object> ranks = List.of(dice.integer(-20, 20), dice.integer(-20, 40));
        List<Object> options = command(dice.maybe("WITHSCORES"), stray(dice));
        List<Object> general = dice.chance(50)
                ? command(ranks, dice.maybe("REV"), dice.chance(5) ? limit(dice) : List.of())
                : command(scores, dice.maybe("REV"), limit(dice), "BYSCORE");
        return switch (dice.between(0, 6)) {
            case 0 -> command("ZCOUNT", key, scores);
            case 1 -> command("ZREVRANGE", key, ranks, options);
            case 2, 3 -> command(dice.oneOf("ZRANGEBYSCORE", "ZREVRANGEBYSCORE"), key, scores, limit(dice), options);
            case 4 -> command("ZRANGESTORE", destination(dice), key, general, stray(dice));
            default -> command("ZRANGE", key, general, options);
        };
    }

    private static List<?> byName(Dice dice) {
        String key = dice.chance(4) ? dice.among(Dice.TYPED_KEYS.subList(0, 4)) : "names" + dice.between(0, 1);
        List<Object> names = List.of(nameBound(dice), nameBound(dice));
        return switch (dice.between(0, 7)) {
            case 0, 1 -> command("ZADD", key, dice.repeat(1, 20, () -> List.of(0, dice.element(MEMBERS))));
            case 2 -> command(dice.oneOf("ZLEXCOUNT", "ZLEXCOUNT", "ZREMRANGEBYLEX"), key, names);
            case 3, 4 -> command(dice.oneOf("ZRANGEBYLEX", "ZREVRANGEBYLEX"), key, names, limit(dice), stray(dice));
            case 5 -> command("ZRANGESTORE", destination(dice), key, names, "BYLEX", dice.maybe("REV"), limit(dice));
            default -> command("ZRANGE", key, names, "BYLEX", dice.maybe("REV"), limit(dice), stray(dice));
        };
    }

    private static List<?> removeRange(Dice dice) {
        return dice.chance(50)
                ? command("ZREMRANGEBYRANK", dice.key(), dice.integer(-20, 20), dice.integer(-20, 20))
                : command("ZREMRANGEBYSCORE", dice.key(), bound(dice), bound(dice));
    }

    private static List<?> pop(Dice dice) {
        List<Object> keys = dice.repeat(1, 3, dice::key);
        String timeout = dice.oneOf("0.001", "0.001", "0.002", "0.001", "-1", "x");
        List<Object> multi = command(
                counted(dice, keys), dice.oneOf("MIN", "max"), dice.maybe("COUNT", dice.integer(0, 5)), stray(dice));
        return switch (dice.between(0, 3)) {
            case 0 ->
                command(dice.oneOf("ZPOPMIN", "ZPOPMAX"), dice.key(), dice.maybe(dice.integer(-1, 5)), stray(dice));
            case 1 -> command(dice.oneOf("BZPOPMIN", "BZPOPMAX"), keys, timeout);
            case 2 -> command("ZMPOP", multi);
            default -> command("BZMPOP", timeout, multi);
        };
    }

    /** Sums of more than two scores could depend on how a server orders inputs of equal size, so scores are exact. */
    private static List<?> algebra(Dice dice) {
        List<Object> keys = dice.repeat(1, dice.oneOf(2, 2, 9), () -> dice.chance(15) ? "plain" : dice.key());
        String name = dice.oneOf("ZUNION", "ZINTER", "ZDIFF");
        List<Object> weights =
                dice.repeat(keys.size(), keys.size(), () -> dice.oneOf("1", "2", "0.5", "0", "-1", "inf"));
        List<Object> options = name.equals("ZDIFF") && dice.chance(90)
                ? List.of()
                : command(
                        dice.maybe("WEIGHTS", weights),
                        keys.size() > 2 || dice.chance(40) ? List.of("AGGREGATE", dice.oneOf("MIN", "max")) : List.of(),
                        keys.size() > 2 ? List.of() : dice.maybe("AGGREGATE", "SUM"));
        return switch (dice.between(0, 4)) {
            case 0 -> command("ZINTERCARD", counted(dice, keys), dice.maybe("LIMIT", dice.integer(-1, 5)), stray(dice));
            case 1 -> command(name + "STORE", destination(dice), counted(dice, keys), options, stray(dice));
            default -> command(name, counted(dice, keys), options, dice.maybe("WITHSCORES"), stray(dice));
        };
    }

    private static List<Object> counted(Dice dice, List<Object> keys) {
        return command(dice.chance(5) ? dice.integer(-1, 4) : keys.size(), keys);
    }

    private static String destination(Dice dice) {
        return "key" + dice.between(4, 6);
    }

    private static String plainScore(Dice dice) {
        return dice.chance(60) ? "" + dice.between(-10, 10) : "" + dice.between(-400, 400) / 8.0;
    }

    private static String score(Dice dice) {
        return dice.chance(10) ? dice.among(ODD_SCORES) : plainScore(dice);
    }

    private static String bound(Dice dice) {
        return dice.oneOf("", "", "(") + (dice.chance(25) ? dice.oneOf("-inf", "+inf") : score(dice));
    }

    private static String nameBound(Dice dice) {
        return dice.chance(25)
                ? dice.oneOf("-", "+", "-", "+", "", "+x", "e1")
                : dice.oneOf("[", "(") + dice.element(MEMBERS);
    }

    private static List<Object> limit(Dice dice) {
        return dice.maybe("LIMIT", dice.integer(-1, 6), dice.integer(-1, 6));
    }

    private static List<Object> stray(Dice dice) {
        return dice.chance(4)
                ? List.of(dice.oneOf("x", "LIMIT", "COUNT", "WEIGHTS", "AGGREGATE", "WITHSCORES"))
                : List.of();
    }
}
