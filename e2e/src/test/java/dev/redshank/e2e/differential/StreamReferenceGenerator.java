package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What Redis 8 has added for streams. Ids lie in the future, so that those which the server picks do not depend on its clock,
 * and idempotent ids do not expire.
 */
final class StreamReferenceGenerator implements Generator {
    private static final long FUTURE_MS = 4_000_000_000_000L;

    private int turn;

    @Override
    public Map<String, String> settings(Dice dice) {
        turn = 0;
        return Map.of("stream-node-max-entries", dice.oneOf("100", "1", "4"));
    }

    @Override
    public List<?> next(Dice dice) {
        String key = dice.chance(3) ? dice.key() : "key0";
        String group = dice.oneOf("g", "h");
        turn++;
        return switch (dice.between(0, 19)) {
            case 0, 1, 2, 3 ->
                command("XADD", key, dice.chance(10) ? trim(dice) : List.of(), FUTURE_MS + turn / 5, "f", turn);
            case 4 -> command("XADD", "key0", "NOMKSTREAM", producer(dice), "*", "f", dice.between(0, 3));
            case 5 ->
                command("XGROUP", dice.chance(95) ? command("CREATE", key, group, 0) : command("DESTROY", key, group));
            case 6, 7, 8, 9 ->
                command(
                        "XREADGROUP",
                        "GROUP",
                        group,
                        "c" + dice.between(0, 1),
                        "COUNT",
                        dice.between(1, 4),
                        dice.maybe("CLAIM", dice.oneOf(0, 3_600_000)),
                        "STREAMS",
                        key,
                        ">");
            case 10, 11 ->
                command(
                        "XNACK",
                        key,
                        group,
                        dice.oneOf("SILENT", "fail", "FATAL"),
                        ids(dice),
                        dice.maybe("RETRYCOUNT", dice.integer(-1, 3)));
            case 12, 13 -> command("XACKDEL", key, group, references(dice), ids(dice));
            case 14 -> command("XDELEX", key, references(dice), ids(dice));
            case 15 -> dice.chance(30) ? command("XTRIM", key, trim(dice)) : command("XREAD", "STREAMS", key, "+");
            case 16 -> command("XPENDING", key, group, dice.maybe("-", "+", 20));
            case 17 -> command("XAUTOCLAIM", key, group, "c2", 3_600_000, id(dice), "COUNT", 2, dice.maybe("JUSTID"));
            case 18 -> command("XIDMPRECORD", key, "p", "i" + dice.between(0, 5), id(dice));
            default ->
                dice.chance(20) ? command("XCFGSET", key, "IDMP-MAXSIZE", dice.integer(0, 3)) : command("XLEN", key);
        };
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        return name.equals("XREADGROUP") || (name.equals("XPENDING") && command.size() > 3)
                ? withoutIdleTimes(reply)
                : reply;
    }

    @Override
    public List<Product> peers() {
        return List.of(Product.REDIS_8);
    }

    /** An idle time is the third of four elements. Only that of a released entry is negative. */
    private static Reply withoutIdleTimes(Reply reply) {
        List<Reply> elements = new ArrayList<>(reply.elements());
        if (elements.size() == 4
                && elements.get(2).type() == ':'
                && elements.get(2).number() >= 0) {
            elements.remove(2);
        }
        elements.replaceAll(StreamReferenceGenerator::withoutIdleTimes);
        return new Reply(reply.type(), reply.text(), elements);
    }

    private List<Object> trim(Dice dice) {
        return command(
                dice.chance(50) ? command("MAXLEN", dice.between(0, 12)) : command("MINID", id(dice)),
                references(dice));
    }

    private List<Object> ids(Dice dice) {
        List<Object> ids = dice.repeat(1, 4, () -> id(dice));
        return command("IDS", dice.chance(3) ? dice.oneOf("0", "9", "x") : ids.size(), ids);
    }

    private String id(Dice dice) {
        return (FUTURE_MS + turn / 5 - dice.between(0, 12)) + "-0";
    }

    private static List<Object> references(Dice dice) {
        return dice.chance(80) ? List.of(dice.oneOf("KEEPREF", "DELREF", "acked")) : List.of();
    }

    private static List<Object> producer(Dice dice) {
        return dice.chance(50) ? command("IDMP", "p", "i" + dice.between(0, 5)) : command("IDMPAUTO", "q");
    }
}
