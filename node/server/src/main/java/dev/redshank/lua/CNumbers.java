package dev.redshank.lua;

import dev.redshank.resp.Doubles;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** The number conversions of C that Lua's libraries need and Java lacks. */
final class CNumbers {
    private CNumbers() {}

    static double unsigned(long bits) {
        return bits >= 0 ? (double) bits : (double) (bits >>> 1 | (bits & 1)) * 2;
    }

    /** Formats the value as printf's {@code %g} does, with this many significant digits. */
    static String format(double value, int digits) {
        if (!Double.isFinite(value) || (value == Math.rint(value) && Math.abs(value) < Math.pow(10, digits))) {
            return Doubles.format(value);
        }
        BigDecimal rounded = new BigDecimal(value)
                .round(new MathContext(digits, RoundingMode.HALF_EVEN))
                .stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= -4 && exponent < digits) {
            return rounded.toPlainString();
        }
        return rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + String.format(Locale.ROOT, "e%+03d", exponent);
    }
}
