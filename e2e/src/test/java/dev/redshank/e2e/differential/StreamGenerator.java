package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Every stream command. Ids are small and mostly rise, so that commands meet entries and nothing depends on the clock. */
final class StreamGenerator implements Generator {
    private static final String GREATEST = "18446744073709551615";
    private static final String AN_HOUR = "3600000";
    private static final Set<String> UNSTABLE_FIELDS = Set.of("radix-tree-nodes", "seen-time", "idle");
    private static final Set<String> TIMES_OR_NEVER = Set.of("active-time", "inactive");

    /** The node shows these only for a stream that uses Redis 8's features, but counts lag as Redis 8 does for every stream. */
    private static final Set<String> REDIS_8_FIELDS = Set.of(
            "idmp-duration",
            "idmp-maxsize",
            "pids-tracked",
            "iids-tracked",
            "iids-added",
            "iids-duplicates",
            "nacked-count");

    private int clock;
    private int turn;
    private boolean approximate;

    @Override
    public Map<String, String> settings(Dice dice) {
        clock = 0;
        turn = 0;
        approximate = dice.chance(50);
        return Map.of(
                "stream-node-max-entries", dice.oneOf("100", "0", "1", "3", "5"),
                "stream-node-max-bytes", dice.oneOf("4096", "0", "200"));
    }

    @Override
    public List<?> next(Dice dice) {
        String key = dice.chance(10) ? dice.key() : "key" + dice.between(0, 1);
        clock = ++turn / 8;
        return switch (dice.between(0, 19)) {
            case 0, 1, 2, 3, 4, 5 ->
                command(
                        "XADD",
                        key,
                        dice.maybe(dice.chance(10) ? trim(dice) : List.of()),
                        dice.chance(5) ? List.of("NOMKSTREAM") : List.of(),
                        newId(dice),
                        pairs(dice));
            case 6 ->
                dice.chance(30)
                        ? command("XTRIM", key, trim(dice))
                        : command("XDEL", key, dice.repeat(1, 3, () -> id(dice)));
            case 7 ->
                command(dice.oneOf("XRANGE", "XREVRANGE"), key, bound(dice), bound(dice), count(dice), stray(dice));
            case 8 ->
                command(
                        "XREAD",
                        count(dice),
                        block(dice),
                        stray(dice),
                        "STREAMS",
                        key,
                        dice.key(),
                        id(dice),
                        dice.oneOf("$", "0", ">", "0"));
            case 9, 10, 11 -> readGroup(dice, key);
            case 12, 13 -> manageGroup(dice, key);
            case 14 -> command("XACK", key, group(dice), dice.repeat(1, 4, () -> id(dice)));
            case 15 ->
                command(
                        "XPENDING",
                        key,
                        group(dice),
                        dice.chance(30)
                                ? List.of()
                                : command(
                                        dice.maybe("IDLE", idle(dice)),
                                        bound(dice),
                                        bound(dice),
                                        dice.integer(-1, 9),
                                        dice.maybe(consumer(dice))));
            case 16 -> claim(dice, key);
            case 17 ->
                dice.chance(70)
                        ? command(
                                "XAUTOCLAIM",
                                key,
                                group(dice),
                                consumer(dice),
                                idle(dice),
                                bound(dice),
                                count(dice),
                                dice.maybe("JUSTID"),
                                stray(dice))
                        : rare(dice, key);
            default ->
                command(dice.oneOf(
                        command("XINFO", "STREAM", key, dice.maybe("FULL", count(dice)), stray(dice)),
                        command("XINFO", "GROUPS", key),
                        command("XINFO", "GROUPS", key),
                        command("XINFO", "CONSUMERS", key, group(dice)),
                        command("XLEN", key)));
        };
    }

    @Override
    public Reply normalise(String name, List<?> command, Reply reply) {
        if (name.equals("XPENDING") && command.size() > 3) {
            return withElements(
                    reply,
                    reply.elements().stream().map(StreamGenerator::withoutTime).toList());
        }
        return name.equals("XINFO") ? withoutTimes(reply) : reply;
    }

    private static Reply withoutTimes(Reply reply) {
        List<Reply> elements = new ArrayList<>();
        String field = "";
        for (Reply element : reply.elements()) {
            if (REDIS_8_FIELDS.contains(field)) {
                elements.removeLast();
            } else if (UNSTABLE_FIELDS.contains(field) || (TIMES_OR_NEVER.contains(field) && element.number() >= 0)) {
                elements.add(new Reply(element.type(), "any", List.of()));
            } else if (field.equals("pending")) {
                elements.add(withElements(
                        element,
                        element.elements().stream()
                                .map(StreamGenerator::withoutTime)
                                .toList()));
            } else {
                elements.add(withoutTimes(element));
            }
            field = element.text();
        }
        return withElements(reply, elements);
    }

    /** In every form of a pending entry, the time is last but one. */
    private static Reply withoutTime(Reply pending) {
        List<Reply> elements = new ArrayList<>(pending.elements());
        elements.remove(elements.size() - 2);
        return withElements(pending, elements);
    }

    private static Reply withElements(Reply reply, List<Reply> elements) {
        return new Reply(reply.type(), reply.text(), elements);
    }

    private List<?> readGroup(Dice dice, String key) {
        List<Object> streams = dice.chance(80)
                ? command(key, dice.chance(75) ? ">" : dice.oneOf("0", id(dice), "0", "$"))
                : command(key, dice.key(), ">", dice.maybe(">"));
        return command(
                "XREADGROUP",
                "GROUP",
                group(dice),
                consumer(dice),
                count(dice),
                block(dice),
                dice.chance(15) ? List.of("NOACK") : List.of(),
                "STREAMS",
                streams);
    }

    private List<?> manageGroup(Dice dice, String key) {
        String position = dice.oneOf("$", "0", id(dice));
        List<Object> entriesRead = dice.maybe("ENTRIESREAD", dice.oneOf("-2", "-1", "0", "x"));
        return switch (dice.between(0, 9)) {
            case 0, 1, 2, 3, 4 ->
                command(
                        "XGROUP",
                        "CREATE",
                        key,
                        group(dice),
                        position,
                        dice.maybe("MKSTREAM"),
                        entriesRead,
                        stray(dice));
            case 5, 6 -> command("XGROUP", "SETID", key, group(dice), position, entriesRead, stray(dice));
            case 7 -> command("XGROUP", "DESTROY", key, group(dice));
            default -> command("XGROUP", dice.oneOf("CREATECONSUMER", "DELCONSUMER"), key, group(dice), consumer(dice));
        };
    }

    private List<?> claim(Dice dice, String key) {
        return command(
                "XCLAIM",
                key,
                group(dice),
                consumer(dice),
                idle(dice),
                dice.repeat(1, 5, () -> id(dice)),
                dice.maybe(dice.oneOf("IDLE", "TIME"), dice.oneOf("7200000", "-5", "0", "x")),
                dice.maybe("RETRYCOUNT", dice.between(-1, 9)),
                dice.maybe("FORCE"),
                dice.maybe("JUSTID"),
                dice.maybe("LASTID", id(dice)),
                stray(dice));
    }

    private List<?> rare(Dice dice, String key) {
        return dice.chance(25)
                ? command("COPY", key, dice.key(), "REPLACE")
                : command(
                        "XSETID",
                        key,
                        dice.oneOf(id(dice), clock + "-9"),
                        dice.maybe("ENTRIESADDED", dice.oneOf(-1, 0, 1000 + turn)),
                        dice.maybe("MAXDELETEDID", id(dice)),
                        stray(dice));
    }

    /** An exact MINID can leave a node with no live entry, which only real servers keep, and later approximate trims show that. */
    private List<Object> trim(Dice dice) {
        boolean rough = approximate && dice.chance(70);
        List<Object> limit = rough || dice.chance(10) ? dice.maybe("LIMIT", dice.integer(-1, 6)) : List.of();
        List<Object> mode = rough ? List.of("~") : dice.maybe("=");
        return dice.chance(50) && rough == approximate
                ? command("MINID", mode, id(dice), limit)
                : command("MAXLEN", mode, dice.integer(-1, 40), limit);
    }

    private String newId(Dice dice) {
        return dice.chance(15) ? id(dice) : clock + dice.oneOf("-*", "-*", "-*", "", "-" + turn % 8);
    }

    private String id(Dice dice) {
        if (dice.chance(4)) {
            return dice.oneOf(
                    "",
                    "x",
                    "1-",
                    "-1",
                    "1-2-3",
                    "0-0",
                    " 1",
                    "+1-01",
                    "-",
                    "+",
                    "1-" + GREATEST,
                    GREATEST + "0",
                    "(1");
        }
        return Math.max(0, clock - dice.between(0, dice.oneOf(4, 30))) + dice.oneOf("", "-0", "-1");
    }

    private String bound(Dice dice) {
        return dice.oneOf(
                "-",
                "-",
                "+",
                "+",
                id(dice),
                id(dice),
                "(" + id(dice),
                dice.oneOf("0", "(" + GREATEST + "-" + GREATEST));
    }

    private static List<Object> pairs(Dice dice) {
        return dice.chance(60)
                ? command("a", dice.element(9), "7", dice.element(9))
                : command(dice.repeat(1, 3, () -> List.of(dice.element(3), dice.element(9))), stray(dice));
    }

    private static String group(Dice dice) {
        return dice.oneOf("g", "g", "g", "other", "streams");
    }

    private static String consumer(Dice dice) {
        return dice.oneOf("ann", "bob", "7", "");
    }

    private static String idle(Dice dice) {
        return dice.oneOf("0", "0", "0", "-1", AN_HOUR, AN_HOUR, "x");
    }

    private static List<Object> count(Dice dice) {
        return dice.maybe("COUNT", dice.integer(-1, 4));
    }

    private static List<Object> block(Dice dice) {
        return dice.chance(10) ? List.of("BLOCK", dice.oneOf("1", "1", "-1", "x")) : List.of();
    }

    private static List<Object> stray(Dice dice) {
        return dice.chance(3) ? List.of(dice.oneOf("COUNT", "NOACK")) : List.of();
    }
}
