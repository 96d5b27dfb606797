package dev.redshank.images;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;

class InstallManifestTest {
    private static final String TEXT = "image: localhost/redshank-operator:1.2.3\nvalue: localhost/redshank-node:1.2.3";

    @Test
    void namesThePushedImages() {
        String renamed = new InstallManifest(TEXT, "1.2.3")
                .naming(Map.of(Image.NODE, "example.com/node@sha256:1", Image.OPERATOR, "example.com/op@sha256:2"));

        assertThat(renamed).isEqualTo("image: example.com/op@sha256:2\nvalue: example.com/node@sha256:1");
    }

    @Test
    void theChartsValuesNameThemToo() {
        assertThat(new InstallManifest(TEXT, "1.2.3").chartValues(Map.of(Image.OPERATOR, "example.com/op@sha256:2")))
                .isEqualTo("image: example.com/op@sha256:2\nnodeImage: localhost/redshank-node:1.2.3\n");
    }

    @Test
    void refusesTheManifestOfAnotherVersion() {
        assertThatThrownBy(() -> new InstallManifest(TEXT, "2.0.0"))
                .hasMessage("deploy/install.yaml does not name localhost/redshank-node:2.0.0");
    }
}
