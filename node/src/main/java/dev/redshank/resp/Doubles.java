package dev.redshank.resp;

import dev.redshank.memory.Decimal;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Floating-point numbers as Redis reads and prints them. */
public final class Doubles {
    private static final Pattern FINITE = Pattern.compile(
            "[+-]?+(?:(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+|0[xX](?:\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)(?:[pP][+-]?+\\d++)?+)");
    private static final Pattern NONZERO = Pattern.compile("[+-]?+(?:0[xX])?+[0.]*+[1-9a-dfA-DF].*");
    private static final double LARGEST_PLAIN_INTEGER = 0x1p62;

    private Doubles() {}

    /** The value, or NaN if the text is not a number, is NaN, or is beyond the range of a double. */
    public static double parse(Slice text) {
        return Decimal.isLong(text) ? (double) Decimal.toLong(text) : parse(text.toString());
    }

    public static double parse(String text) {
        if (!FINITE.matcher(text).matches()) {
            return switch (Text.lowerCase(text)) {
                case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
                case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
                default -> Double.NaN;
            };
        }
        String lower = Text.lowerCase(text);
        double value = Double.parseDouble(lower.contains("x") && !lower.contains("p") ? text + "p0" : text);
        boolean outOfRange =
                Double.isInfinite(value) || (value == 0 && NONZERO.matcher(text).matches());
        return outOfRange ? Double.NaN : value;
    }

    /** The shortest digits that read back as this value. */
    public static String format(double value) {
        if (Double.isNaN(value)) {
            return "nan";
        }
        if (Double.isInfinite(value)) {
            return value > 0 ? "inf" : "-inf";
        }
        if (value == 0) {
            return 1 / value < 0 ? "-0" : "0";
        }
        if (Math.abs(value) <= LARGEST_PLAIN_INTEGER && value == Math.rint(value)) {
            return Long.toString((long) value);
        }
        BigDecimal shortest = BigDecimal.valueOf(value).stripTrailingZeros();
        int digits = shortest.precision();
        int scale = shortest.scale();
        int exponent = digits - scale - 1;
        if (scale <= 0 ? exponent < digits + 7 : scale < 7 || Math.abs(exponent) < 4) {
            return shortest.toPlainString();
        }
        return shortest.movePointLeft(exponent).toPlainString() + (exponent < 0 ? "e" : "e+") + exponent;
    }
}
