package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The set commands. Random picks ask for all members or none, so that chance plays no part. */
final class SetGenerator implements Generator {
    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        Supplier<String> member = () -> member(dice, key);
        List<Object> keys = dice.repeat(1, dice.chance(10) ? 12 : 3, dice::key);
        return switch (dice.between(0, 23)) {
            case 0, 1, 2, 3, 4, 5, 6 -> Dice.command("SADD", key, dice.repeat(1, dice.chance(10) ? 40 : 4, member));
            case 7, 8 -> Dice.command("SREM", key, dice.repeat(0, 12, member));
            case 9 -> Dice.command("SISMEMBER", key, member.get());
            case 10 -> Dice.command("SMISMEMBER", key, dice.repeat(0, 5, member));
            case 11 -> Dice.command(dice.oneOf("SCARD", "SMEMBERS"), key);
            case 12, 13 -> Dice.command("SMOVE", key, dice.key(), member.get());
            case 14, 15, 16 -> Dice.command(dice.oneOf("SINTER", "SUNION", "SDIFF"), keys);
            case 17, 18 ->
                Dice.command(dice.oneOf("SINTERSTORE", "SUNIONSTORE", "SDIFFSTORE"), "key" + dice.between(0, 5), keys);
            case 19 ->
                Dice.command(
                        "SINTERCARD",
                        dice.chance(10) ? dice.integer(-1, 4) : keys.size(),
                        keys,
                        dice.maybe("LIMIT", dice.integer(-1, 5)));
            case 20 ->
                Dice.command(
                        dice.oneOf("SPOP", "SRANDMEMBER"),
                        key,
                        dice.oneOf("0", "1000", "1000", "x", "-9223372036854775808"),
                        dice.chance(5) ? List.of("more") : List.of());
            case 21 -> HashGenerator.scan(dice, "SSCAN", key);
            case 22 -> Dice.command("COPY", key, "key" + dice.between(0, 5), dice.maybe("REPLACE"));
            default -> Dice.command(dice.oneOf("DEL", "EXISTS"), key);
        };
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        return switch (name) {
            case "SMEMBERS", "SINTER", "SUNION", "SDIFF", "SPOP", "SRANDMEMBER" -> reply.sorted(1);
            case "SSCAN" -> HashGenerator.sortedPage(reply, 1);
            default -> reply;
        };
    }

    @Override
    public Map<String, String> settings(Dice dice) {
        return Map.of("set-max-intset-entries", dice.oneOf("0", "6", "20", "512"));
    }

    /** Half of the keys get integers of every width, and seldom anything else. */
    private static String member(Dice dice, String key) {
        return key.compareTo("key3") < 0 && !dice.chance(1)
                ? Long.toString(dice.between(-8, 8) * (dice.chance(90) ? 1 : dice.oneOf(10_000L, 1L << 40)))
                : dice.element(16);
    }
}
