package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Formats replies as text, with one character for each byte. */
final class ReplyFormatter {
    private static final Pattern UNPRINTABLE = Pattern.compile("[^ -~\n]");

    private ReplyFormatter() {}

    /** Formats for a program: the bytes as they are, and an element on each line. */
    static String raw(@Nullable Object reply) {
        return switch (reply) {
            case null -> "";
            case byte[] bytes -> new String(bytes, ISO_8859_1);
            case List<?> elements -> elements.stream().map(ReplyFormatter::raw).collect(Collectors.joining("\n"));
            case Map.Entry<?, ?> pair -> raw(pair.getKey()) + "\n" + raw(pair.getValue());
            case RuntimeException error -> "(error) " + error.getMessage();
            default -> reply.toString();
        };
    }

    /** Formats for a terminal. Control characters are escaped, so that a stored value cannot command the terminal. */
    static String readable(@Nullable Object reply) {
        return switch (reply) {
            case null -> "(nil)";
            case Long number -> "(integer) " + number;
            case List<?> elements -> elements.isEmpty() ? "(empty array)" : numbered(elements);
            default ->
                UNPRINTABLE
                        .matcher(raw(reply).replace("\r\n", "\n"))
                        .replaceAll(match ->
                                "\\\\x%02x".formatted((int) match.group().charAt(0)));
        };
    }

    private static String numbered(List<?> elements) {
        return IntStream.range(0, elements.size())
                .mapToObj(index -> {
                    String label = (index + 1) + ") ";
                    return label + readable(elements.get(index)).replace("\n", "\n" + " ".repeat(label.length()));
                })
                .collect(Collectors.joining("\n"));
    }
}
