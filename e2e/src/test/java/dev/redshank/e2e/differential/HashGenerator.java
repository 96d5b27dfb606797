package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.Map;

/** The hash commands of Redis 7.0. Random picks ask for all fields, and scans for one page, so that chance plays no part. */
class HashGenerator implements Generator {
    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 23)) {
            case 0, 1, 2, 3, 4 -> Dice.command("HSET", key, pairs(dice, dice.between(1, dice.chance(5) ? 40 : 3)));
            case 5 -> Dice.command(dice.oneOf("HMSET", "HSET"), key, pairs(dice, 2), dice.maybe("odd"));
            case 6 -> Dice.command("HSETNX", key, pairs(dice, 1));
            case 7, 8, 9 -> Dice.command(dice.oneOf("HGET", "HEXISTS", "HSTRLEN"), key, field(dice));
            case 10 -> Dice.command("HMGET", key, dice.repeat(0, 5, () -> field(dice)));
            case 11, 12, 13 -> Dice.command("HDEL", key, dice.repeat(1, 12, () -> field(dice)));
            case 14, 15 -> Dice.command(dice.oneOf("HLEN", "HKEYS", "HVALS", "HGETALL"), key);
            case 16, 17 -> Dice.command("HINCRBY", key, field(dice), dice.integer(-100, 100));
            case 18 ->
                Dice.command("HINCRBYFLOAT", key, field(dice), dice.oneOf("1.5", "-0.25", "3e2", "7", "x", "inf", ""));
            case 19 ->
                Dice.command(
                        "HRANDFIELD",
                        key,
                        dice.oneOf("0", "1000", "1000", "x", "-9223372036854775808", "9223372036854775807"),
                        dice.maybe(dice.oneOf("WITHVALUES", "withvalues", "nonsense")));
            case 20 -> scan(dice, "HSCAN", key);
            case 21 -> Dice.command("COPY", key, "key" + dice.between(0, 5), dice.maybe("REPLACE"));
            case 22 -> dice.chance(30) ? Dice.command("DEL", key) : Dice.command("EXISTS", key);
            default -> Dice.command("OBJECT", "ENCODING", "key" + dice.between(0, 5));
        };
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        return switch (name) {
            case "HKEYS", "HVALS" -> reply.sorted(1);
            case "HGETALL" -> reply.sorted(2);
            case "HRANDFIELD" -> {
                boolean nested = reply.elements().stream().anyMatch(Reply::isAggregate);
                yield reply.sorted(command.size() == 4 && !nested ? 2 : 1);
            }
            case "HSCAN" -> sortedPage(reply, command.contains("NOVALUES") ? 1 : 2);
            default -> reply;
        };
    }

    @Override
    public Map<String, String> settings(Dice dice) {
        return Map.of(
                "hash-max-listpack-entries", dice.oneOf("0", "8", "30", "512"),
                "hash-max-listpack-value", dice.oneOf("12", "64", "10000", "10000"));
    }

    static List<Object> scan(Dice dice, String name, String key) {
        return Dice.command(
                name,
                key,
                dice.chance(5) ? "x" : "0",
                "COUNT",
                dice.chance(5) ? "0" : "100000",
                dice.maybe("MATCH", dice.oneOf("e*", "*1", "[0-9]*", "")),
                dice.chance(5) ? List.of("MATCH") : List.of());
    }

    static Reply sortedPage(Reply page, int run) {
        return new Reply(
                page.type(), page.text(), List.of(page.get(0), page.get(1).sorted(run)));
    }

    static String field(Dice dice) {
        return dice.element(12);
    }

    static List<Object> pairs(Dice dice, int count) {
        return dice.repeat(count, count, () -> List.of(field(dice), dice.element(100)));
    }
}
