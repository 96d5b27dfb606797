package dev.redshank.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads all of a database through ordinary commands, in a form that is equal on servers with equal data. */
public final class Contents {
    private Contents() {}

    /** Each key's type, expiry time and value. The connection must use RESP2. */
    public static Map<String, String> of(Wire wire) {
        List<String> keys = wire.call("KEYS", "*").texts();
        List<Reply> types = wire.pipeline(keys.stream().map(key -> List.of("TYPE", key)));
        List<Reply> expiries = wire.pipeline(keys.stream().map(key -> List.of("PEXPIRETIME", key)));
        List<Reply> values = wire.pipeline(IntStream.range(0, keys.size())
                .mapToObj(i -> reader(types.get(i).text(), keys.get(i))));
        Map<String, String> contents = new TreeMap<>();
        for (int i = 0; i < keys.size(); i++) {
            String type = types.get(i).text();
            contents.put(
                    keys.get(i), type + " " + expiries.get(i) + " " + describe(wire, keys.get(i), type, values.get(i)));
        }
        return contents;
    }

    /** On a difference it shows only the place where the first key differs, since values can be huge. */
    public static void assertEqual(Map<String, String> actual, Map<String, String> expected, String what) {
        assertThat(actual.keySet()).as(what).isEqualTo(expected.keySet());
        expected.forEach((key, value) -> {
            int differs = Arrays.mismatch(actual.get(key).toCharArray(), value.toCharArray());
            if (differs >= 0) {
                assertThat(around(actual.get(key), differs))
                        .as("%s, key %s", what, key)
                        .isEqualTo(around(value, differs));
            }
        });
    }

    private static String around(String text, int index) {
        return text.substring(Math.max(0, index - 100), Math.min(text.length(), index + 100));
    }

    private static List<String> reader(String type, String key) {
        return switch (type) {
            case "list" -> List.of("LRANGE", key, "0", "-1");
            case "set" -> List.of("SMEMBERS", key);
            case "hash" -> List.of("HGETALL", key);
            case "zset" -> List.of("ZRANGE", key, "0", "-1", "WITHSCORES");
            case "stream" -> List.of("XRANGE", key, "-", "+");
            default -> List.of("GET", key);
        };
    }

    private static String describe(Wire wire, String key, String type, Reply value) {
        return switch (type) {
            case "set" -> value.sorted(1).toString();
            case "hash" ->
                value.sorted(2)
                        + fieldExpiries(wire, key, value.sorted(2).asMap().keySet());
            case "zset" ->
                value.asMap().entrySet().stream()
                        .map(member -> member.getKey() + "=" + score(member.getValue()))
                        .toList()
                        .toString();
            case "stream" -> value + groups(wire, key);
            default -> value.toString();
        };
    }

    /** Releases print the same score with different digits. Adding zero makes the two zeros one. */
    private static double score(Reply score) {
        return Double.parseDouble(score.text().replace("inf", "Infinity")) + 0.0;
    }

    /** Empty if no field expires, also on a server that lacks the command. */
    private static String fieldExpiries(Wire wire, String key, Set<String> fields) {
        Reply times =
                wire.call(Stream.concat(Stream.of("HPEXPIRETIME", key, "FIELDS", "" + fields.size()), fields.stream())
                        .toArray());
        return times.texts().stream().allMatch("-1"::equals) ? "" : times.toString();
    }

    private static String groups(Wire wire, String key) {
        Map<String, Reply> stream = wire.call("XINFO", "STREAM", key).asMap();
        StringBuilder text = new StringBuilder();
        Stream.of("last-generated-id", "max-deleted-entry-id", "entries-added")
                .forEach(field -> text.append(stream.get(field)));
        for (Reply group : wire.call("XINFO", "GROUPS", key).elements()) {
            String name = group.asMap().get("name").text();
            text.append(" group ").append(name).append(group.asMap().get("last-delivered-id"));
            wire.call("XINFO", "CONSUMERS", key, name)
                    .elements()
                    .forEach(consumer -> text.append(consumer.asMap().get("name")));
            for (Reply pending : wire.call("XPENDING", key, name, "-", "+", Integer.MAX_VALUE)
                    .elements()) {
                text.append(List.of(pending.get(0), pending.get(1), pending.get(3)));
            }
        }
        return text.toString();
    }
}
