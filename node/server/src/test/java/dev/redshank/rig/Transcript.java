package dev.redshank.rig;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays commands against one node, and compares its replies with those written beside them. Take an expected
 * reply from Valkey or Redis, never from this node. Only the log's form and the documented limits are the node's own.
 *
 * <pre>
 * SADD s a m{1..3}                     must not fail; m{1..3} stands for m1 m2 m3
 * SCARD s -> 4                         a string that could be taken for anything else is quoted: "4"
 * SMEMBERS s -> (any order) [a, ...]   sorted first; (pairs) reads a flat array as a map
 * PTTL k -> ?                          any integer; a Unix time near the present is shown as now+5s
 * b: BLPOP q 0 -> (no reply)           on the connection named b
 * b: -> [q, x]                         the next reply on that connection, or (no reply), or (closed)
 * (log) -> SREM s a; DEL s             what the AOF has gained since the latest command was sent
 * (100 ms pass)
 * </pre>
 *
 * An indented line continues the line before it.
 */
public final class Transcript implements AutoCloseable {
    private static final Pattern STEP = Pattern.compile("(?:([a-z]+): ?)?(.*?)(?: ?(?<!\\S)-> (.*))?");
    private static final Pattern PAUSE = Pattern.compile("\\((\\d+) ms pass\\)");
    private static final Pattern RANGE = Pattern.compile("(\\S*)\\{(\\d+)\\.\\.(\\d+)}");
    private static final Pattern UNIX_MS = Pattern.compile("(?<![\\d.])\\d{13}(?![\\d.])");
    private static final Pattern BARE = Pattern.compile("(?!nil$)[A-Za-z][\\w:.|-]*|\\d+-\\d+");
    private static final long NEAR_MS = 86_400_000;
    private static final String AOF = "appendonlydir/appendonly.aof.1.incr.aof";

    private final Rig rig = new Rig();
    private final RigNode node;
    private final Map<String, RigClient> clients = new HashMap<>();
    private int logStart;

    public Transcript(String... directives) {
        node = rig.start("appendonly yes", String.join("\n", directives));
    }

    public RigNode node() {
        return node;
    }

    /** The connection of the lines that name none. */
    public RigClient client() {
        return client("");
    }

    /** Plays all the lines, and then fails with every reply that differed. */
    public void check(String lines) {
        List<String> differences = new ArrayList<>();
        for (String line : lines.replaceAll("\n +", " ").lines().toList()) {
            Matcher pause = PAUSE.matcher(line);
            Matcher step = STEP.matcher(line);
            if (pause.matches()) {
                rig.advance(Long.parseLong(pause.group(1)));
            } else if (step.matches()) {
                String expected = step.group(3);
                String actual = play(client(step.group(1) == null ? "" : step.group(1)), step.group(2), expected);
                if (expected == null ? actual.startsWith("(error)") : !matches(expected, actual)) {
                    differences.add(line + "\n  but got " + actual);
                }
            }
        }
        if (!differences.isEmpty()) {
            throw new AssertionError("replies differ:\n" + String.join("\n", differences));
        }
    }

    /** The commands that the AOF has gained since {@link #check} last sent one, without SELECT. */
    public String log() {
        rig.advance(2);
        String commands = Stream.of(node.read(AOF).substring(logStart).split("(?m)^\\*\\d+\r\n", -1))
                .map(command -> command.replaceAll("(?m)^\\$\\d+\r\n", "").replace("\r\n", " "))
                .map(String::strip)
                .filter(command -> !command.isEmpty() && !command.startsWith("SELECT "))
                .collect(joining("; "));
        return commands.isEmpty() ? "(nothing)" : withRelativeTimes(commands);
    }

    @Override
    public void close() {
        rig.close();
    }

    private RigClient client(String name) {
        return clients.computeIfAbsent(name, _ -> node.connect());
    }

    private String play(RigClient client, String command, String expected) {
        if (command.equals("(log)")) {
            return log();
        }
        if (!command.isEmpty()) {
            logStart = node.read(AOF).length();
            client.send(RANGE.matcher(command)
                    .replaceAll(range -> IntStream.rangeClosed(
                                    Integer.parseInt(range.group(2)), Integer.parseInt(range.group(3)))
                            .mapToObj(i -> range.group(1) + i)
                            .collect(joining(" "))));
        }
        if (("(no reply)".equals(expected) || "(closed)".equals(expected)) && client.isSilentFor(5)) {
            return client.isClosed() ? "(closed)" : "(no reply)";
        }
        Object reply = client.receive();
        if (expected != null && reply instanceof List<?> list) {
            if (expected.startsWith("(any order)")) {
                return "(any order) " + sorted(list, "[", "]");
            }
            if (expected.startsWith("(pairs)")) {
                return "(pairs) " + show(RigClient.pairs(list));
            }
        }
        return show(reply);
    }

    private static boolean matches(String expected, String actual) {
        return actual.matches(Pattern.quote(expected).replaceAll("(?<=^\\\\Q|[\\[ ])\\?", "\\\\E-?\\\\d+\\\\Q"));
    }

    private String show(Object reply) {
        return switch (reply) {
            case null -> "nil";
            case ErrorLine error -> "(error) " + error.text().strip();
            case String text -> withRelativeTimes(BARE.matcher(text).matches() ? text : quoted(text));
            case Double number -> "(double) " + number;
            case List<?> list -> list.stream().map(this::show).collect(joining(", ", "[", "]"));
            case Set<?> set -> sorted(set, "(set) [", "]");
            case Map<?, ?> map ->
                map.entrySet().stream()
                        .map(entry -> show(entry.getKey()) + ": " + show(entry.getValue()))
                        .sorted()
                        .collect(joining(", ", "{", "}"));
            default -> withRelativeTimes(reply.toString());
        };
    }

    private String sorted(Collection<?> elements, String before, String after) {
        return elements.stream().map(this::show).sorted().collect(joining(", ", before, after));
    }

    private static String quoted(String text) {
        return text.chars()
                .mapToObj(c -> c < ' ' || c > '~' || c == '"' ? "\\x%02x".formatted(c) : Character.toString(c))
                .collect(joining("", "\"", "\""));
    }

    private String withRelativeTimes(String text) {
        return UNIX_MS.matcher(text).replaceAll(time -> {
            long fromNowMs = Long.parseLong(time.group()) - rig.unixMs();
            long seconds = Math.round(fromNowMs / 1000.0);
            return Math.abs(fromNowMs) > NEAR_MS ? time.group() : seconds == 0 ? "now" : "now%+ds".formatted(seconds);
        });
    }
}
