package dev.redshank.resp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.Scratch;
import java.math.BigDecimal;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoublesTest {
    private final Scratch scratch = new Scratch(new CheckingAllocator());

    @AfterEach
    void release() {
        scratch.releaseTo(0);
    }

    @ParameterizedTest
    @CsvSource({
        "-0, -0",
        ".5, 0.5",
        "5., 5",
        "+1e3, 1000",
        "0.000001, 0.000001",
        "0.0000001, 1e-7",
        "12345.678, 12345.678",
        "9007199254740993, 9007199254740992",
        "4611686018427387904, 4611686018427387904",
        "10000000000000000000, 1e+19",
        "1.5e22, 1.5e+22",
        "5e-324, 5e-324",
        "0e999, 0",
        "0.00000000000000000000000, 0",
        "0x10, 16",
        "-Infinity, -inf",
        "1e309, nan",
        "1e-400, nan",
        "1.2.3, nan",
        "., nan",
        "-, nan",
        "1d, nan",
        "' 1', nan",
        "'', nan"
    })
    void readsAndPrintsAsRedisDoes(String text, String printed) {
        assertThat(Doubles.format(Doubles.parse(scratch.copy(text)))).isEqualTo(printed);
    }

    @ParameterizedTest
    @CsvSource({"'', 0", "' 1', 1", "1e309, inf", "1e-400, 0", "'1 ', nan", "nan, nan"})
    void isMoreLenientWithTheEndsOfARange(String text, String printed) {
        assertThat(Doubles.format(Doubles.parseLeniently(scratch.copy(text)))).isEqualTo(printed);
    }

    @Test
    void whatIsPrintedReadsBack() {
        new SplittableRandom(1)
                .longs(5000)
                .mapToDouble(Double::longBitsToDouble)
                .filter(Double::isFinite)
                .forEach(value -> assertThat(Doubles.parse(scratch.copy(Doubles.format(value))))
                        .isEqualTo(value));
    }

    @Test
    void plainDecimalsAreRoundedCorrectly() {
        SplittableRandom random = new SplittableRandom(2);
        for (int i = 0; i < 10_000; i++) {
            String text = BigDecimal.valueOf(random.nextLong() >> random.nextInt(60), random.nextInt(20))
                    .toPlainString();
            assertThat(Doubles.parse(scratch.copy(text))).as(text).isEqualTo(Double.parseDouble(text));
        }
    }
}
