package dev.redshank.resp;

import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Floating-point numbers as Redis reads and prints them. */
public final class Doubles {
    private static final Pattern FINITE = Pattern.compile(
            "[+-]?+(?:(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+|0[xX](?:\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)(?:[pP][+-]?+\\d++)?+)");
    private static final Pattern NONZERO = Pattern.compile("[+-]?+(?:0[xX][0.]*+[1-9a-fA-F]|[0.]*+[1-9]).*");
    private static final Pattern LEADING_SPACE = Pattern.compile("^\\s++");
    private static final double LARGEST_PLAIN_INTEGER = 0x1p62;

    /** Text longer than this is not taken for a number, so a huge argument is never copied to the heap. */
    private static final int MAX_TEXT_BYTES = 64 * 1024;

    /** The powers of ten that a double holds exactly. */
    private static final double[] POWERS_OF_TEN = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18
    };

    /** A number with this many digits always fits in a long. */
    private static final int MAX_QUICK_DIGITS = 18;

    private static final long MAX_EXACT_INTEGER = 1L << 53;

    private Doubles() {}

    /** The value, or NaN if the text is not a number, is NaN, or is beyond the range of a double. */
    public static double parse(Slice text) {
        double plain = parsePlain(text);
        return !Double.isNaN(plain) || text.length() > MAX_TEXT_BYTES ? plain : parse(text.toString());
    }

    public static double parse(String text) {
        double value = parseAnySize(text);
        boolean outOfRange = (value == 0 || Double.isInfinite(value))
                && NONZERO.matcher(text).matches();
        return outOfRange ? Double.NaN : value;
    }

    /**
     * Parses as Redis does for the ends of a score range: empty text is zero, spaces may lead, and a value out of range
     * is rounded.
     */
    public static double parseLeniently(Slice text) {
        double plain = text.isEmpty() ? 0 : parsePlain(text);
        return !Double.isNaN(plain) || text.length() > MAX_TEXT_BYTES
                ? plain
                : parseAnySize(LEADING_SPACE.matcher(text.toString()).replaceFirst(""));
    }

    /** Whether the value prints as the long that it casts to. */
    public static boolean isWhole(double value) {
        return Math.abs(value) <= LARGEST_PLAIN_INTEGER
                && Double.doubleToRawLongBits((double) (long) value) == Double.doubleToRawLongBits(value);
    }

    /** The shortest digits that read back as this value. */
    public static String format(double value) {
        if (isWhole(value)) {
            return Long.toString((long) value);
        }
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
        }
        if (value == 0) {
            return "-0";
        }
        if (Math.abs(value) == Double.MIN_VALUE) {
            // The smallest double is spelled out here, because Java never prints fewer than two digits.
            return value < 0 ? "-5e-324" : "5e-324";
        }
        String text = Double.toString(value);
        double size = Math.abs(value);
        return size >= 1e-3 && size < 1e4 ? text : laidOut(new BigDecimal(text).stripTrailingZeros());
    }

    private static String laidOut(BigDecimal shortest) {
        int digits = shortest.precision();
        int scale = shortest.scale();
        int exponent = digits - scale - 1;
        if (scale <= 0 ? exponent < digits + 7 : scale < 7 || Math.abs(exponent) < 4) {
            return shortest.toPlainString();
        }
        return shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + (exponent < 0 ? "e" : "e+")
                + exponent;
    }

    /**
     * Reads digits with at most a minus sign and a point, or gives NaN. Where the digits and the power of ten are both
     * exact, one division rounds correctly.
     */
    private static double parsePlain(Slice text) {
        int length = text.length();
        boolean negative = length > 0 && text.get(0) == '-';
        long significand = 0;
        int digits = 0;
        int point = -1;
        for (int i = negative ? 1 : 0; i < length; i++) {
            int symbol = text.get(i);
            if (symbol >= '0' && symbol <= '9') {
                significand = significand * 10 + (symbol - '0');
                digits++;
            } else if (symbol == '.' && point < 0) {
                point = i;
            } else {
                return Double.NaN;
            }
        }
        if (digits == 0 || length > MAX_TEXT_BYTES) {
            return Double.NaN;
        }
        if (digits > MAX_QUICK_DIGITS || (point >= 0 && significand > MAX_EXACT_INTEGER)) {
            double value = Double.parseDouble(text.toString());
            return value == 0 || Double.isInfinite(value) ? Double.NaN : value;
        }
        double size = point < 0 ? (double) significand : significand / POWERS_OF_TEN[length - 1 - point];
        return negative ? -size : size;
    }

    private static double parseAnySize(String text) {
        String lower = Text.lowerCase(text);
        return switch (lower) {
            case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
            case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
            default ->
                FINITE.matcher(text).matches()
                        ? Double.parseDouble(lower.contains("x") && !lower.contains("p") ? text + "p0" : text)
                        : Double.NaN;
        };
    }
}
