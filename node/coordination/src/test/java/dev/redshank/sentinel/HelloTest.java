package dev.redshank.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HelloTest {
    private static final String ID = "ab".repeat(20);

    @Test
    void readsWhatItWritesWithAddressesInTheirShortForm() {
        assertThat(Hello.parse("0:0:0:0:0:0:0:1,26379," + ID + ",7,main,db.example,6379,5")
                        .map(Hello::text))
                .contains("::1,26379," + ID + ",7,main,db.example,6379,5");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "10.0.0.1,26379,ID,7,main,10.0.0.2,6379",
                "10.0.0.1,26379,ID,7,main,10.0.0.2,6379,5,",
                "10.0.0.1,65536,ID,7,main,10.0.0.2,6379,5",
                "10.0.0.1,26379,short,7,main,10.0.0.2,6379,5",
                "10.0.0.1,26379,ID,-1,main,10.0.0.2,6379,5",
                "10.0.0.1,26379,ID,9223372036854775807,main,10.0.0.2,6379,5",
                "10.0.0.1,26379,ID,7,main,a\nport 1,6379,5"
            })
    void refusesWhatIsMalformed(String text) {
        assertThat(Hello.parse(text.replace("ID", ID))).isEmpty();
    }
}
