package dev.redshank.e2e.support;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Assumptions;

/** The programs that tests run: our node, and the real servers and tools beside it. */
public enum Product {
    REDSHANK(""),
    /** The release that later nodes must share a cluster with. */
    REDSHANK_0_2_3("redshank-0.2.3"),
    REDIS("redis-server"),
    REDIS_8("redis8-server"),
    VALKEY("valkey-server"),
    REDIS_CLI("redis-cli"),
    STRACE("strace"),
    GO("go");

    public static final Path ROOT =
            Path.of(System.getProperty("redshank.root", "..")).toAbsolutePath().normalize();

    private static final Map<Product, Path> FOUND = new ConcurrentHashMap<>();

    private final String peerName;

    Product(String peerName) {
        this.peerName = peerName;
    }

    /** A missing peer fails the test in CI, and skips it elsewhere. */
    public Path executable() {
        return this == REDSHANK
                ? ROOT.resolve("node/target/dist/bin/redshank-server")
                : FOUND.computeIfAbsent(this, _ -> locate("scripts/peer", peerName));
    }

    /** The path that the script prints for the peer. */
    public static Path locate(String script, String name) {
        Tool.Result result = Tool.run(ROOT.resolve(script), name);
        if (result.status() != 0) {
            Assumptions.assumeTrue(System.getenv("CI") != null, result.output());
            throw new AssertionError(result.output());
        }
        return Path.of(result.output().lines().toList().getLast());
    }
}
