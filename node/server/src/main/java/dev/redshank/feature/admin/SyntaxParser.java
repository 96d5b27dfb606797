package dev.redshank.feature.admin;

import dev.redshank.memory.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns the syntax of a {@link Documentation} into the tree of arguments from which redis-cli builds its hints. */
final class SyntaxParser {
    private static final Pattern WORD = Pattern.compile("[\\[\\]()|]|\\.\\.\\.|[^\\[\\]()|\\s]+");
    private static final Map<String, String> TYPES =
            Map.of("key", "key", "int", "integer", "double", "double", "time", "unix-time");

    private static final class Argument {
        final String name;
        final String type;
        final List<Argument> children;
        String token = "";
        boolean optional;
        boolean multiple;
        boolean repeatsToken;

        Argument(String name, String type, List<Argument> children) {
            this.name = name;
            this.type = type;
            this.children = children;
        }
    }

    private final Deque<String> words = new ArrayDeque<>();
    private final int keySpecs;
    private int keysSeen;

    private SyntaxParser(String syntax, int keySpecs) {
        WORD.matcher(syntax).results().forEach(word -> words.add(word.group()));
        this.keySpecs = keySpecs;
    }

    static List<Map<String, Object>> parse(String syntax, int keySpecs) {
        SyntaxParser parser = new SyntaxParser(syntax, keySpecs);
        List<Argument> arguments = parser.sequence();
        if (!parser.words.isEmpty()) {
            throw new IllegalArgumentException("unbalanced syntax: " + syntax);
        }
        return arguments.stream().map(parser::describe).toList();
    }

    private List<Argument> sequence() {
        List<Argument> arguments = new ArrayList<>();
        while (!words.isEmpty() && !Set.of("]", ")", "|").contains(words.element())) {
            arguments.add(item());
        }
        return arguments;
    }

    private Argument item() {
        String word = words.remove();
        boolean bracketed = word.equals("[") || word.equals("(");
        Argument argument = bracketed ? alternatives() : isToken(word) ? afterToken(word) : named(word);
        argument.optional |= word.equals("[");
        if (take("...")) {
            argument.multiple = true;
            argument.repeatsToken = bracketed && !argument.token.isEmpty();
        }
        return argument;
    }

    private Argument alternatives() {
        List<Argument> choices = new ArrayList<>();
        do {
            choices.add(join("block", sequence()));
        } while (take("|"));
        words.remove();
        return join("oneof", choices);
    }

    private Argument afterToken(String token) {
        String next = Objects.requireNonNullElse(words.peek(), "]");
        Argument argument = !isToken(next) && Character.isLetter(next.charAt(0))
                ? named(words.remove())
                : new Argument(Text.lowerCase(token), "pure-token", List.of());
        argument.token = token;
        return argument;
    }

    private static Argument named(String word) {
        String[] parts = word.split(":", 2);
        String implied = parts[0].endsWith("key") ? "key" : parts[0].endsWith("pattern") ? "pattern" : "string";
        return new Argument(
                parts[0], parts.length == 1 ? implied : Objects.requireNonNull(TYPES.get(parts[1]), word), List.of());
    }

    private static Argument join(String type, List<Argument> parts) {
        return parts.size() == 1 ? parts.getFirst() : new Argument(parts.getFirst().name + "-" + type, type, parts);
    }

    /** A token is a word without a lower-case letter, such as NX, * or ~. */
    private static boolean isToken(String word) {
        return word.chars().noneMatch(Character::isLowerCase);
    }

    private boolean take(String word) {
        return word.equals(words.peek()) && words.remove().equals(word);
    }

    private Map<String, Object> describe(Argument argument) {
        Map<String, Object> map = CommandDescriptions.map("name", argument.name, "type", argument.type);
        if (argument.children.isEmpty()) {
            map.put("display_text", argument.name);
        }
        if (argument.type.equals("key") && keySpecs > 0) {
            map.put("key_spec_index", Math.min(keysSeen++, keySpecs - 1));
        }
        if (!argument.token.isEmpty()) {
            map.put("token", argument.token);
        }
        Set<Object> flags = CommandDescriptions.statuses(Stream.of(
                        argument.optional ? "optional" : "",
                        argument.multiple ? "multiple" : "",
                        argument.repeatsToken ? "multiple_token" : "")
                .filter(flag -> !flag.isEmpty()));
        if (!flags.isEmpty()) {
            map.put("flags", flags);
        }
        if (!argument.children.isEmpty()) {
            map.put("arguments", argument.children.stream().map(this::describe).toList());
        }
        return map;
    }
}
