package dev.redshank.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Runs a shell script in network and mount namespaces of its own, for tests that need an address or a small disk. */
public final class Namespaces {
    private Namespaces() {}

    /** Where they cannot be made, this fails the test in CI, and skips it elsewhere. */
    public static void assumeAvailable() {
        Tool.Result result = Tool.run("sh", "-c", "unshare --map-root-user --net --mount ip link set lo up");
        Assumptions.assumeTrue(result.status() == 0 || System.getenv("CI") != null, result.output());
        assertThat(result.status()).as(result.output()).isZero();
    }

    public static Tool.Result run(String script, Object... arguments) {
        return Tool.run(Stream.concat(
                        Stream.of("unshare", "--map-root-user", "--net", "--mount", "sh", "-c", script, "sh"),
                        Stream.of(arguments))
                .toArray());
    }
}
