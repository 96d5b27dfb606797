package dev.redshank.transfer.report;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.memory.Text;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Puts keys, sizes and slots into messages. */
public final class MessageText {
    private static final int MAX_KEY_CHARS = 100;
    private static final int MAX_LINE_CHARS = 1000;
    private static final Pattern CREDENTIALS = Pattern.compile("(://)\\S*@");
    private static final List<String> UNITS = List.of("KiB", "MiB", "GiB", "TiB");

    private MessageText() {}

    /** Quotes bytes that came from a server or a file, in printable ASCII. */
    public static String quote(String bytes) {
        StringBuilder text = new StringBuilder("\"");
        bytes.chars()
                .limit(MAX_KEY_CHARS)
                .forEach(next -> text.append(
                        next < ' ' || next > '~' || next == '"' || next == '\\'
                                ? "\\x%02x".formatted(next)
                                : Character.toString(next)));
        return text.append(bytes.length() > MAX_KEY_CHARS ? "\"..." : "\"").toString();
    }

    /** One line of limited length, with no control characters and no URL's password. */
    public static String line(String text) {
        String plain = CREDENTIALS.matcher(text).replaceAll("$1").replaceAll("\\p{Cc}", " ");
        return Text.truncate(plain, MAX_LINE_CHARS);
    }

    public static String size(long bytes) {
        int unit = Math.min(UNITS.size(), (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10);
        return unit <= 0
                ? bytes + " B"
                : String.format(Locale.ROOT, "%.1f %s", bytes / Math.pow(1024, unit), UNITS.get(unit - 1));
    }

    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    public static String slots(BitSet slots) {
        return (slots.cardinality() == 1 ? "slot " : "slots ")
                + SlotSet.copyOf(slots).ranges().stream()
                        .map(SlotSet.Range::toString)
                        .collect(Collectors.joining(", "));
    }
}
