package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Splits an input line, with one character for each byte, into arguments. Double quotes take backslash escapes, and
 * single quotes do not.
 */
final class InputLineSplitter {
    private static final Pattern WORD = Pattern.compile(
            "\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|'([^']*+)'|([^\\s\"']\\S*+))(?:\\s++|\\z)", Pattern.DOTALL);
    private static final Pattern ESCAPE = Pattern.compile("\\\\(x\\p{XDigit}{2}|.)", Pattern.DOTALL);

    private InputLineSplitter() {}

    static List<byte[]> split(String line) {
        List<byte[]> words = new ArrayList<>();
        Matcher word = WORD.matcher(line);
        for (int at = line.isBlank() ? line.length() : 0; at < line.length(); at = word.end()) {
            if (!word.region(at, line.length()).lookingAt()) {
                throw new PluginException("a quote is not closed, or no space follows it");
            }
            String text = word.group(1) == null
                    ? Objects.requireNonNullElse(word.group(2), word.group(3))
                    : unescape(word.group(1));
            words.add(text.getBytes(ISO_8859_1));
        }
        return words;
    }

    private static String unescape(String quoted) {
        return ESCAPE.matcher(quoted)
                .replaceAll(escape -> Matcher.quoteReplacement(
                        switch (escape.group(1)) {
                            case "n" -> "\n";
                            case "r" -> "\r";
                            case "t" -> "\t";
                            case String hex
                            when hex.length() == 3 -> Character.toString(HexFormat.fromHexDigits(hex, 1, 3));
                            case String other -> other;
                        }));
    }
}
