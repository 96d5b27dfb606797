package dev.redshank.rig;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
 * CLIENT ID -> $id                     later lines can use the reply as $id
 * PTTL k -> ...                        anything; a Unix time near the present is shown as now+5s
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
    private static final long SILENCE_MS = 5;
    private static final String AOF = "appendonlydir/appendonly.aof.1.incr.aof";

    private final Rig rig;
    private final ReplyText text;
    private final RigNode node;
    private final Map<String, RigClient> clients = new HashMap<>();
    private final Map<String, String> variables = new HashMap<>();
    private int logStart;

    /** Starts a node with an AOF, in a rig that {@link #close} closes. */
    public Transcript(String... directives) {
        this(new Rig().start("appendonly yes", String.join("\n", directives)));
    }

    private Transcript(RigNode node) {
        this.node = node;
        this.rig = node.rig();
        this.text = new ReplyText(rig);
    }

    /** Checks the lines against a node of the caller's own rig. */
    public static void play(RigNode node, String lines) {
        new Transcript(node).check(lines);
    }

    /** Runs each line, {@code script -> reply}, with EVAL. The script needs no quoting. */
    public static void playLua(RigNode node, String scripts) {
        scripts.lines().map(line -> line.split(" -> ", 2)).forEach(parts -> {
            String actual = new ReplyText(node.rig()).show(node.client().call(List.of("EVAL", parts[0], "0")));
            if (!ReplyText.matches(parts[1], actual)) {
                throw new AssertionError(parts[0] + " gave " + actual + ", not " + parts[1]);
            }
        });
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
        for (String written : lines.replaceAll("\n +", " ")
                .lines()
                .filter(line -> !line.isBlank())
                .toList()) {
            String line = withVariables(written);
            Matcher pause = PAUSE.matcher(line);
            Matcher step = STEP.matcher(line);
            if (pause.matches()) {
                rig.advance(Long.parseLong(pause.group(1)));
            } else if (step.matches()) {
                String expected = step.group(3);
                String actual = exchange(client(step.group(1) == null ? "" : step.group(1)), step.group(2), expected);
                if (expected == null
                        ? actual.startsWith("(error)")
                        : !expected.startsWith("$") && !ReplyText.matches(expected, actual)) {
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
        return commands.isEmpty() ? "(nothing)" : text.withRelativeTimes(commands);
    }

    @Override
    public void close() {
        rig.close();
    }

    private RigClient client(String name) {
        return name.isEmpty() ? node.client() : clients.computeIfAbsent(name, _ -> node.connect());
    }

    private String withVariables(String line) {
        String filled = line;
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            filled = filled.replace(variable.getKey(), variable.getValue());
        }
        return filled;
    }

    private String exchange(RigClient client, String command, String expected) {
        if (command.equals("(log)")) {
            return log();
        }
        if (!command.isEmpty()) {
            logStart = Files.exists(node.file(AOF)) ? node.read(AOF).length() : 0;
            client.send(RANGE.matcher(command)
                    .replaceAll(range -> IntStream.rangeClosed(
                                    Integer.parseInt(range.group(2)), Integer.parseInt(range.group(3)))
                            .mapToObj(i -> range.group(1) + i)
                            .collect(joining(" "))));
        }
        if (("(no reply)".equals(expected) || "(closed)".equals(expected)) && client.isSilentFor(SILENCE_MS)) {
            return client.isClosed() ? "(closed)" : "(no reply)";
        }
        Object reply = client.receive();
        if (expected != null && expected.startsWith("$")) {
            variables.put(expected, String.valueOf(reply));
        }
        if (expected != null && reply instanceof List<?> list) {
            if (expected.startsWith("(any order)")) {
                return "(any order) " + text.sorted(list, "[", "]");
            }
            if (expected.startsWith("(pairs)")) {
                return "(pairs) " + text.show(RigClient.pairs(list));
            }
        }
        return text.show(reply);
    }
}
