package dev.redshank.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Text;
import dev.redshank.resp.QuotedWords;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Turns the bytes of a config file into directives. */
public final class ConfigText {
    static final int MAX_BYTES = 16 * 1024 * 1024;

    private static final String UTF8_BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

    private ConfigText() {}

    public static List<Directive> parse(String source, byte[] bytes) {
        List<Directive> directives = new ArrayList<>();
        int number = 0;
        for (String line : lines(bytes)) {
            String origin = source + ", line " + ++number;
            if (isBlankOrComment(line)) {
                continue;
            }
            List<String> words =
                    QuotedWords.split(line).orElseThrow(() -> new StartupException(origin + ": unbalanced quotes"));
            directives.add(new Directive(origin, Text.lowerCase(words.getFirst()), words.subList(1, words.size())));
        }
        return directives;
    }

    static byte[] read(InputStream source) throws IOException {
        byte[] bytes = source.readNBytes(MAX_BYTES + 1);
        if (bytes.length > MAX_BYTES) {
            throw new IOException("it is larger than " + MAX_BYTES + " bytes");
        }
        return bytes;
    }

    /** Accepts every kind of line end, and UTF-8 or UTF-16 with a byte-order mark. */
    static List<String> lines(byte[] bytes) {
        String text = new String(bytes, ISO_8859_1);
        if (text.startsWith("\u00ff\u00fe") || text.startsWith("\u00fe\u00ff")) {
            text = Text.fromUnicode(new String(bytes, StandardCharsets.UTF_16));
        } else if (text.startsWith(UTF8_BYTE_ORDER_MARK)) {
            text = text.substring(UTF8_BYTE_ORDER_MARK.length());
        }
        return text.lines().toList();
    }

    static boolean isBlankOrComment(String line) {
        return line.isBlank() || line.strip().startsWith("#");
    }
}
