package dev.redshank.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Plays commands as {@link Transcript} does, but on any node of a rig, and matches replies against patterns.
 *
 * <pre>
 * SET k v                  the command must not give an error
 * GET k -> v               the command must give this reply, in which "..." matches any text
 * b: SUBSCRIBE c -> ...    the command is sent on the connection named b, which is opened on first use
 * b: -> [message, c, hi]   the next message that b receives
 * b: -> (no reply)         nothing arrives for 50 ms
 * b: -> (closed)           the node closes the connection
 * CLIENT ID -> $id         later lines can use the reply as $id
 * (100 ms pass)
 * </pre>
 *
 * Replies are written as {@code text}, {@code :1}, {@code -ERR text}, {@code nil}, {@code #true}, {@code ,1.5},
 * {@code [a, b]}, {@code ~[a, b]} and <code>{a=b}</code>. Lines without a name use {@link RigNode#client}.
 */
public final class Conversation {
    private static final Pattern STEP = Pattern.compile("(?:([a-z]+): )?(.*?) ?(?:-> (.*))?");
    private static final Pattern WAIT = Pattern.compile("\\((\\d+) ms pass\\)");
    private static final long SILENCE_MS = 50;

    private final RigNode node;
    private final Map<String, RigClient> clients = new HashMap<>();
    private final Map<String, String> variables = new HashMap<>();

    private Conversation(RigNode node) {
        this.node = node;
    }

    public static void play(RigNode node, String steps) {
        steps.lines().filter(line -> !line.isBlank()).forEach(new Conversation(node)::step);
    }

    /** Runs each line, {@code script -> reply}, with EVAL. The script needs no quoting. */
    public static void playLua(RigNode node, String scripts) {
        scripts.lines().map(line -> line.split(" -> ", 2)).forEach(parts -> {
            Object reply = node.client().call(List.of("EVAL", parts[0], "0"));
            check(parts[0], reply, parts[1]);
        });
    }

    private void step(String line) {
        String filled = line;
        for (Map.Entry<String, String> variable : variables.entrySet()) {
            filled = filled.replace(variable.getKey(), variable.getValue());
        }
        Matcher wait = WAIT.matcher(filled);
        Matcher parts = STEP.matcher(filled);
        if (wait.matches()) {
            node.client().isSilentFor(Long.parseLong(wait.group(1)));
        } else {
            assertThat(parts.matches()).as(line).isTrue();
            String name = parts.group(1);
            RigClient client = name == null ? node.client() : clients.computeIfAbsent(name, _ -> node.connect());
            if (!parts.group(2).isEmpty()) {
                client.send(parts.group(2));
            }
            expect(line, client, parts.group(3));
        }
    }

    private void expect(String line, RigClient client, String expected) {
        switch (expected) {
            case null ->
                assertThat(client.receive() instanceof ErrorLine error ? error : null)
                        .as(line)
                        .isNull();
            case "(no reply)" ->
                assertThat(client.isSilentFor(SILENCE_MS)).as(line).isTrue();
            case "(closed)" -> client.awaitClosed();
            case String name when name.startsWith("$") -> variables.put(name, String.valueOf(client.receive()));
            default -> check(line, client.receive(), expected);
        }
    }

    private static void check(String step, Object reply, String expected) {
        String pattern = "(?s)" + Pattern.quote(expected).replace("...", "\\E.*\\Q");
        String actual = format(reply);
        if (!actual.matches(pattern)) {
            throw new AssertionError(step + " gave " + actual + ", not " + expected);
        }
    }

    private static String format(Object reply) {
        return switch (reply) {
            case null -> "nil";
            case ErrorLine error -> "-" + error.text();
            case Long number -> ":" + number;
            case Double number -> "," + number;
            case Boolean flag -> "#" + flag;
            case Collection<?> elements ->
                elements.stream()
                        .map(Conversation::format)
                        .collect(Collectors.joining(", ", elements instanceof List ? "[" : "~[", "]"));
            case Map<?, ?> map ->
                map.entrySet().stream()
                        .map(entry -> format(entry.getKey()) + "=" + format(entry.getValue()))
                        .collect(Collectors.joining(", ", "{", "}"));
            default -> reply.toString();
        };
    }
}
