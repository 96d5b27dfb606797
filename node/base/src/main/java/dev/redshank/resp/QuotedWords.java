package dev.redshank.resp;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** Redis's quoting of words, shared by inline commands, config files and logs. */
public final class QuotedWords {
    private static final String ESCAPE_LETTERS = "nrtba";
    private static final String ESCAPED = "\n\r\t\b\007";

    private final String line;
    private int position;

    private QuotedWords(String line) {
        this.line = line;
    }

    /** The words of a line, or nothing if its quotes are unbalanced. */
    public static Optional<List<String>> split(String line) {
        QuotedWords reader = new QuotedWords(line);
        List<String> words = new ArrayList<>();
        while (reader.skipSpaces()) {
            StringBuilder word = new StringBuilder();
            if (!reader.readWord(word)) {
                return Optional.empty();
            }
            words.add(word.toString());
        }
        return Optional.of(words);
    }

    /** One printable line in double quotes, which {@link #split} reads back as this word. */
    public static String quote(String word) {
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < word.length(); i++) {
            char character = word.charAt(i);
            if (character == '\\' || character == '"') {
                quoted.append('\\').append(character);
            } else if (ESCAPED.indexOf(character) >= 0) {
                quoted.append('\\').append(ESCAPE_LETTERS.charAt(ESCAPED.indexOf(character)));
            } else if (character < ' ' || character > '~') {
                quoted.append("\\x").append(HexFormat.of().toHexDigits((byte) character));
            } else {
                quoted.append(character);
            }
        }
        return quoted.append('"').toString();
    }

    public static String quoteIfNeeded(String word) {
        boolean plain = !word.isEmpty() && word.chars().allMatch(c -> c > ' ' && c <= '~' && "\"'\\".indexOf(c) < 0);
        return plain ? word : quote(word);
    }

    private boolean skipSpaces() {
        while (position < line.length() && atWordEnd()) {
            position++;
        }
        return position < line.length();
    }

    private boolean atWordEnd() {
        return position == line.length() || " \t\n\r\f\013".indexOf(line.charAt(position)) >= 0;
    }

    private boolean readWord(StringBuilder word) {
        while (!atWordEnd()) {
            char character = line.charAt(position++);
            if (character == '"' || character == '\'') {
                return readQuoted(character, word) && atWordEnd();
            }
            word.append(character);
        }
        return true;
    }

    private boolean readQuoted(char quote, StringBuilder word) {
        while (position < line.length()) {
            char character = line.charAt(position++);
            if (character == quote) {
                return true;
            }
            boolean escapes =
                    character == '\\' && position < line.length() && (quote == '"' || line.charAt(position) == '\'');
            word.append(escapes ? readEscape() : character);
        }
        return false;
    }

    private char readEscape() {
        char letter = line.charAt(position++);
        if (letter == 'x'
                && position + 2 <= line.length()
                && HexFormat.isHexDigit(line.charAt(position))
                && HexFormat.isHexDigit(line.charAt(position + 1))) {
            position += 2;
            return (char) HexFormat.fromHexDigits(line, position - 2, position);
        }
        int known = ESCAPE_LETTERS.indexOf(letter);
        return known < 0 ? letter : ESCAPED.charAt(known);
    }
}
