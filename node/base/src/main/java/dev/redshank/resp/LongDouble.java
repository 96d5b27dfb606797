package dev.redshank.resp;

import dev.redshank.memory.Slice;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of INCRBYFLOAT and HINCRBYFLOAT. Redis uses C's 80-bit long double there, and its 64-bit significand
 * shows in the results, so each step here is rounded to that.
 */
public final class LongDouble {
    private static final int SIGNIFICAND_BITS = 64;
    private static final int MAX_TEXT_BYTES = 5 * 1024 - 1;
    private static final int PRINTED_DECIMALS = 17;
    private static final BigDecimal LARGEST = new BigDecimal("1.189731495357231765e4932");
    private static final BigDecimal SMALLEST = new BigDecimal("1.8226e-4951");
    private static final Pattern DECIMAL =
            Pattern.compile("[+-]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d{1,8}+)?+");

    public static final LongDouble ZERO = new LongDouble(BigDecimal.ZERO);
    public static final LongDouble MAX = new LongDouble(LARGEST);

    /** The number, or null for an infinity. The sign of an infinity never matters, because no result may be one. */
    private final @Nullable BigDecimal value;

    private LongDouble(@Nullable BigDecimal value) {
        this.value = value;
    }

    public static Optional<LongDouble> parse(Slice bytes) {
        if (bytes.length() > MAX_TEXT_BYTES) {
            return Optional.empty();
        }
        String text = bytes.toString();
        if (DECIMAL.matcher(text).matches()) {
            BigDecimal exact = new BigDecimal(text);
            boolean inRange = exact.signum() == 0
                    || (exact.abs().compareTo(LARGEST) <= 0 && exact.abs().compareTo(SMALLEST) >= 0);
            return inRange ? Optional.of(new LongDouble(round(exact))) : Optional.empty();
        }
        double other = Doubles.parse(text);
        if (Double.isNaN(other)) {
            return Optional.empty();
        }
        return Optional.of(
                new LongDouble(Double.isInfinite(other) ? null : new BigDecimal(other, MathContext.UNLIMITED)));
    }

    public boolean isFinite() {
        return value != null;
    }

    public LongDouble plus(LongDouble other) {
        if (value == null || other.value == null) {
            return new LongDouble(null);
        }
        BigDecimal sum = value.add(other.value);
        return new LongDouble(sum.abs().compareTo(LARGEST) > 0 ? null : round(sum));
    }

    public LongDouble negated() {
        return value == null ? this : new LongDouble(value.negate());
    }

    /** Both numbers must be finite. */
    public boolean isBelow(LongDouble other) {
        return Objects.requireNonNull(value).compareTo(Objects.requireNonNull(other.value)) < 0;
    }

    /** Prints plain digits with up to 17 decimals. The number must be finite. */
    public String format() {
        return Objects.requireNonNull(value)
                .setScale(PRINTED_DECIMALS, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static BigDecimal round(BigDecimal exact) {
        if (exact.signum() == 0) {
            return BigDecimal.ZERO;
        }
        int magnitudeBits =
                exact.unscaledValue().abs().bitLength() - (int) (exact.scale() * Math.log(10) / Math.log(2));
        int shift = SIGNIFICAND_BITS - magnitudeBits + 2;
        shift -= timesPowerOfTwo(exact.abs(), shift).toBigInteger().bitLength() - SIGNIFICAND_BITS;
        return timesPowerOfTwo(timesPowerOfTwo(exact, shift).setScale(0, RoundingMode.HALF_EVEN), -shift);
    }

    private static BigDecimal timesPowerOfTwo(BigDecimal number, int power) {
        return number.multiply(power >= 0 ? BigDecimal.TWO.pow(power) : new BigDecimal("0.5").pow(-power));
    }
}
