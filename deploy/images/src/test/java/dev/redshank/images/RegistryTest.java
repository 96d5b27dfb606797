package dev.redshank.images;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RegistryTest {
    private static final Path NO_CONFIG = Path.of("config.json");

    @ParameterizedTest
    @ValueSource(strings = {"", "https://example.com", "example.com/Team", "me:secret@example.com", "a.com\nkind: Pod"})
    void refusesWhatIsNoRegistryWithoutRepeatingIt(String prefix) {
        assertThatThrownBy(() -> new Registry(prefix, NO_CONFIG))
                .hasMessageStartingWith("the registry must look like")
                .hasMessageNotContaining("secret");
    }

    @ParameterizedTest
    @CsvSource({
        "localhost:5000, true",
        "127.0.0.1:5000/team/, true",
        "localhost.example.com, false",
        "127.0.0.1.example.com/team, false",
        "example.com/localhost, false"
    })
    void onlyLoopbackMayGoWithoutTls(String prefix, boolean allowed) {
        assertThat(new Registry(prefix, NO_CONFIG).allowsPlainHttp()).isEqualTo(allowed);
    }
}
