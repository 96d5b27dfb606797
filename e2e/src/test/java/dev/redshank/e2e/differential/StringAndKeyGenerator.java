package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.stream.Stream;

/** Commands on strings, keys, expiry and transactions. Times are far in the future or in the past, so none is a race. */
final class StringAndKeyGenerator implements Generator {
    private static final long FUTURE_SECONDS = 4_000_000_000L;

    @Override
    public List<?> next(Dice dice) {
        return dice.chance(55) ? onString(dice, dice.key()) : onKey(dice, dice.key());
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        return switch (name) {
            case "KEYS" -> reply.sorted(1);
            case "SCAN" -> reply.get(1).sorted(1);

            case "RANDOMKEY", "DUMP" -> reply.isNil() ? reply : new Reply('$', "some", List.of());
            default -> reply;
        };
    }

    private static List<?> onString(Dice dice, String key) {
        String value = dice.element(30);
        return switch (dice.between(0, 17)) {
            case 0, 1, 2 ->
                command(
                        "SET",
                        key,
                        value,
                        dice.maybe(dice.oneOf("NX", "xx")),
                        dice.maybe("GET"),
                        dice.maybe(absoluteTime(dice)),
                        dice.chance(15) ? "KEEPTTL" : List.of());
            case 3 -> command(dice.oneOf("GET", "GET", "GETDEL", "STRLEN"), key);
            case 4 -> command(dice.oneOf("SETNX", "GETSET", "APPEND"), key, value);
            case 5 -> command("GETEX", key, dice.chance(30) ? "PERSIST" : dice.maybe(absoluteTime(dice)));
            case 6 ->
                command(dice.oneOf("SETEX", "PSETEX"), key, dice.oneOf("0", "-1", "x", "9223372036854775807"), value);
            case 7 ->
                command(dice.oneOf("MSET", "MSETNX"), dice.repeat(1, 3, () -> List.of(dice.key(), dice.element(30))));
            case 8 -> command("MGET", dice.repeat(1, 40, dice::key));
            case 9, 10 -> command(dice.oneOf("GETRANGE", "SUBSTR"), key, dice.integer(-8, 8), dice.integer(-8, 8));
            case 11 ->
                command(
                        "SETRANGE",
                        key,
                        dice.oneOf("-1", "x", "536870912", "" + dice.between(0, 9), "" + dice.between(0, 5000)),
                        value);
            case 12 -> command(dice.oneOf("INCR", "DECR"), key);
            case 13 -> command(dice.oneOf("INCRBY", "DECRBY"), key, dice.integer(-100, 100));
            case 14, 15 ->
                command(
                        "INCRBYFLOAT",
                        key,
                        dice.oneOf(
                                "0.1", "-3.3", "1e3", "1e-20", "1e30", "inf", "nan", "1 ", "0x10", ".5", "7",
                                "1e5000"));
            case 16 -> command("SET", key, dice.integer(-1000, 1000));
            default ->
                command(
                        "LCS",
                        "lcs1",
                        "lcs2",
                        dice.maybe("LEN"),
                        dice.maybe("IDX"),
                        dice.maybe("MINMATCHLEN", dice.integer(-1, 3)),
                        dice.maybe("WITHMATCHLEN"));
        };
    }

    private static List<?> onKey(Dice dice, String key) {
        Object conditions = dice.repeat(0, 2, () -> dice.oneOf("NX", "XX", "GT", "lt", "GT", "LT", "what"));
        return switch (dice.between(0, 14)) {
            case 0 -> command(dice.oneOf("DEL", "UNLINK", "EXISTS", "TOUCH"), dice.repeat(1, 3, dice::key));
            case 1, 2 ->
                command(dice.oneOf("TYPE", "TTL", "PTTL", "EXPIRETIME", "PEXPIRETIME", "PERSIST", "DUMP"), key);
            case 3 -> command(dice.oneOf("RENAME", "RENAMENX"), key, dice.key());
            case 4 ->
                command(
                        "COPY",
                        key,
                        dice.key(),
                        dice.maybe("DB", dice.oneOf("0", "1", "16", "x")),
                        dice.maybe("REPLACE"));
            case 5 -> command("MOVE", key, dice.oneOf("0", "1", "-1", "x"));
            case 6 ->
                command(
                        "EXPIREAT",
                        key,
                        dice.chance(80)
                                ? FUTURE_SECONDS + dice.between(0, 3)
                                : dice.oneOf("1", "-5", "x", "9223372036854775807"),
                        conditions);
            case 7 -> command("PEXPIREAT", key, FUTURE_SECONDS * 1000 + dice.between(0, 3000), conditions);
            case 8 ->
                command(
                        dice.oneOf("EXPIRE", "PEXPIRE"),
                        key,
                        dice.oneOf("-1", "x", "9223372036854775807", "-9223372036854775808"),
                        conditions);
            case 9 -> command("KEYS", dice.oneOf("*", "key?", "k*[0-2]", "[^k]*", "a-\\s*", "*[", "key[3-1]", "**e*"));
            case 10 ->
                command(
                        "SCAN",
                        0,
                        "COUNT",
                        dice.oneOf("1000", "1000", "0", "x"),
                        dice.maybe("MATCH", "key[0-3]"),
                        dice.maybe("TYPE", dice.oneOf("string", "LIST")));
            case 11 ->
                dice.chance(10)
                        ? command(dice.oneOf(
                                command("SWAPDB", 0, dice.oneOf("0", "1", "99", "x")),
                                command(dice.oneOf("FLUSHDB", "FLUSHALL"), dice.maybe("ASYNC"))))
                        : command(dice.oneOf("DBSIZE", "RANDOMKEY"));
            case 12 ->
                command(
                        "RESTORE",
                        key,
                        dice.oneOf("0", "-1"),
                        "not a payload",
                        dice.maybe("REPLACE"),
                        dice.maybe("FREQ", dice.integer(250, 260)));
            case 13 ->
                command(
                        "SET",
                        dice.oneOf("lcs1", "lcs2"),
                        String.join(
                                "",
                                Stream.generate(() -> dice.oneOf("a", "b", "cd"))
                                        .limit(dice.between(0, 20))
                                        .toList()));
            default -> command("OBJECT", dice.oneOf("FREQ", "nonsense"), key);
        };
    }

    private static Object[] absoluteTime(Dice dice) {
        return dice.chance(10)
                ? new Object[] {dice.oneOf("EX", "PX", "EXAT"), dice.oneOf("0", "-1", "x", "9223372036854775807")}
                : new Object[] {"EXAT", FUTURE_SECONDS + dice.between(0, 3)};
    }
}
