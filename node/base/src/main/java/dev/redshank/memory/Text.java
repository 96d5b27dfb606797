package dev.redshank.memory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * The node's strings hold bytes, one Latin-1 character each, so that any key or name survives unchanged. These
 * conversions are for the edges where real text is needed: paths and process arguments.
 */
public final class Text {
    private Text() {}

    public static String fromUnicode(String unicode) {
        return new String(unicode.getBytes(UTF_8), ISO_8859_1);
    }

    public static String toUnicode(String bytes) {
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }

    public static int lowerCase(int character) {
        return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
    }

    /** Puts ASCII letters in lower case, and leaves all other bytes alone. */
    public static String lowerCase(String bytes) {
        char[] characters = bytes.toCharArray();
        for (int i = 0; i < characters.length; i++) {
            characters[i] = (char) lowerCase(characters[i]);
        }
        return new String(characters);
    }

    public static String truncate(String text, int maxLength) {
        return text.length() <= maxLength ? text : text.substring(0, maxLength);
    }
}
