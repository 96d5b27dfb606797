package dev.redshank.lua;

import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.QuotedWords;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads the first line of a script or library, such as {@code #!lua name=mylib}. */
public final class Shebang {
    static final String BAD_NAME =
            "Library names can only contain letters, numbers, or underscores(_) and must be at least one character long";
    private static final int MAX_LINE_BYTES = 4096;

    private Shebang() {}

    /** The script without its shebang. The line end stays, so that line numbers hold. */
    public static Slice body(Slice source) {
        int start = isIn(source) ? source.indexOf('\n', 0) : 0;
        return source.part(start, source.length() - start);
    }

    /** Returns the script's flags, or empty if it has no shebang. */
    public static Optional<Set<ScriptFlag>> flags(Slice source) {
        if (!isIn(source)) {
            return Optional.empty();
        }
        int end = source.indexOf('\n', 0);
        if (end < 0 || end > MAX_LINE_BYTES) {
            throw ErrorReply.err("Invalid script shebang");
        }
        List<String> words = QuotedWords.split(source.part(0, end).toString())
                .orElseThrow(() -> ErrorReply.err("Invalid engine in script shebang"));
        if (!words.getFirst().equals("#!lua")) {
            throw ErrorReply.err("Unexpected engine in script shebang: " + words.getFirst());
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (String option : words.subList(1, words.size())) {
            if (!option.startsWith("flags=")) {
                throw ErrorReply.err("Unknown lua shebang option: " + option);
            }
            String names = option.substring("flags=".length());
            for (String name : names.isEmpty() ? new String[0] : names.split(",", -1)) {
                flags.add(ScriptFlag.named(name)
                        .orElseThrow(() -> ErrorReply.err("Unexpected flag in script shebang: " + name)));
            }
        }
        return Optional.of(flags);
    }

    public static String libraryName(String source) {
        if (!source.startsWith("#!")) {
            throw ErrorReply.err("Missing library metadata");
        }
        int end = source.indexOf('\n');
        List<String> words = (end < 0 || end > MAX_LINE_BYTES
                        ? Optional.<List<String>>empty()
                        : QuotedWords.split(source.substring(0, end)))
                .orElseThrow(() -> ErrorReply.err("Invalid library metadata"));
        String name = nameAmong(words.subList(1, words.size()));
        if (!isName(name)) {
            throw ErrorReply.err(BAD_NAME);
        }
        if (!words.getFirst().equalsIgnoreCase("#!lua")) {
            throw ErrorReply.err("Engine '" + words.getFirst().substring(2) + "' not found");
        }
        return name;
    }

    static boolean isName(String name) {
        return name.matches("\\w+");
    }

    private static String nameAmong(List<String> options) {
        String name = null;
        for (String option : options) {
            if (!Text.lowerCase(option).startsWith("name=")) {
                throw ErrorReply.err("Invalid metadata value given: " + option);
            }
            if (name != null) {
                throw ErrorReply.err("Invalid metadata value, name argument was given multiple times");
            }
            name = option.substring("name=".length());
        }
        if (name == null) {
            throw ErrorReply.err("Library name was not given");
        }
        return name;
    }

    private static boolean isIn(Slice source) {
        return source.length() >= 2 && source.get(0) == '#' && source.get(1) == '!';
    }
}
