package dev.redshank.config;

import dev.redshank.memory.Text;
import java.math.BigInteger;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Readers of the basic kinds of value. Each throws {@link InvalidValueException}. */
public final class Values {
    private static final Pattern MEMORY = Pattern.compile("(\\d{1,19})(b|[kmg]b?)?");

    private Values() {}

    public static boolean yesOrNo(String text) {
        return switch (Text.lowerCase(text)) {
            case "yes" -> true;
            case "no" -> false;
            default -> throw new InvalidValueException("argument must be 'yes' or 'no'");
        };
    }

    public static long number(String text, long min, long max) {
        try {
            return within(Long.parseLong(text), min, max);
        } catch (NumberFormatException e) {
            throw new InvalidValueException("argument couldn't be parsed into an integer");
        }
    }

    /** Bytes, with an optional unit: k is 1000 and kb is 1024, and likewise m and g. */
    public static long memory(String text, long min, long max) {
        Matcher match = MEMORY.matcher(Text.lowerCase(text));
        if (!match.matches()) {
            throw new InvalidValueException("argument must be a memory value");
        }
        String unit = Objects.requireNonNullElse(match.group(2), "b");
        BigInteger multiplier =
                BigInteger.valueOf(unit.length() == 2 ? 1024 : 1000).pow("bkmg".indexOf(unit.charAt(0)));
        BigInteger bytes = new BigInteger(match.group(1)).multiply(multiplier);
        return within(bytes.min(BigInteger.valueOf(Long.MAX_VALUE)).longValue(), min, max);
    }

    public static <E extends Enum<E>> E choice(String text, Class<E> type) {
        List<String> names =
                Stream.of(type.getEnumConstants()).map(Values::nameOf).toList();
        int index = names.indexOf(Text.lowerCase(text));
        if (index < 0) {
            throw new InvalidValueException("argument(s) must be one of the following: " + String.join(", ", names));
        }
        return type.getEnumConstants()[index];
    }

    /** ALLKEYS_LRU is allkeys-lru. */
    public static String nameOf(Enum<?> constant) {
        return Text.lowerCase(constant.name()).replace('_', '-');
    }

    public static List<String> words(String text) {
        return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty()).toList();
    }

    /** A file's name without a directory. */
    public static String fileName(String text) {
        if (text.isEmpty() || text.contains("/") || text.contains("\\") || text.contains("\0")) {
            throw new InvalidValueException("it can't be a path, just a filename");
        }
        return text;
    }

    /** Resolves the text against a directory, on that directory's file system. */
    public static Path path(Path directory, String text) {
        try {
            return directory.resolve(Text.toUnicode(text));
        } catch (InvalidPathException e) {
            throw new InvalidValueException("it is not a valid path: " + e.getReason());
        }
    }

    private static long within(long value, long min, long max) {
        if (value < min || value > max) {
            throw new InvalidValueException("argument must be between " + min + " and " + max + " inclusive");
        }
        return value;
    }
}
