package dev.redshank.rig;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Writes replies as a {@link Transcript} shows them. */
final class ReplyText {
    private static final Pattern UNIX_MS = Pattern.compile("(?<![\\d.])\\d{13}(?![\\d.])");
    private static final Pattern BARE = Pattern.compile("(?!(nil|true|false)$)[A-Za-z][\\w:.|-]*|\\d+-\\d+");
    private static final long NEAR_MS = 86_400_000;

    private final Rig rig;

    ReplyText(Rig rig) {
        this.rig = rig;
    }

    /** In the expected text, three dots stand for anything. */
    static boolean matches(String expected, String actual) {
        return actual.matches("(?s)" + Pattern.quote(expected).replace("...", "\\E.*\\Q"));
    }

    String show(Object reply) {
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

    String sorted(Collection<?> elements, String before, String after) {
        return elements.stream().map(this::show).sorted().collect(joining(", ", before, after));
    }

    private static String quoted(String text) {
        return text.chars()
                .mapToObj(c -> c < ' ' || c > '~' || c == '"' ? "\\x%02x".formatted(c) : Character.toString(c))
                .collect(joining("", "\"", "\""));
    }

    String withRelativeTimes(String text) {
        return UNIX_MS.matcher(text).replaceAll(time -> {
            long fromNowMs = Long.parseLong(time.group()) - rig.unixMs();
            long seconds = Math.round(fromNowMs / 1000.0);
            return Math.abs(fromNowMs) > NEAR_MS ? time.group() : seconds == 0 ? "now" : "now%+ds".formatted(seconds);
        });
    }
}
