package dev.redshank.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** A few seeds. Replay one with the nodes' logs by {@code make simulate-nodes FIRST=SEED SEEDS=1 LOG=true}. */
class WholeNodeFaultsTest {
    private static final int SEEDS = 8;
    private static final int CONTROL_SEEDS = 50;

    @Test
    void seedsPassAndSendTheSameBytesAtTheSameTimesInAnotherProcess() throws IOException, InterruptedException {
        Process other = new ProcessBuilder(
                        ProcessHandle.current().info().command().orElseThrow(),
                        "--add-exports=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:TieredStopAtLevel=1",
                        "-Dredshank.hashSeed=" + System.getProperty("redshank.hashSeed"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Simulate.class.getName(),
                        "0",
                        Integer.toString(SEEDS),
                        "1")
                .redirectErrorStream(true)
                .start();
        long checksum = LongStream.range(0, SEEDS)
                .map(seed -> ClusterRun.run(seed).trafficChecksum())
                .sum();

        assertThat(new String(other.getInputStream().readAllBytes(), UTF_8))
                .contains("Checksum of all traffic: " + Long.toHexString(checksum));
        assertThat(other.waitFor()).isZero();
    }

    @Test
    void theClientsSeeALostWriteWithoutDurableMode() {
        assertThat(LongStream.range(0, CONTROL_SEEDS).anyMatch(WholeNodeFaultsTest::losesAWrite))
                .isTrue();
    }

    /** A run without durable mode may also fail to heal, which does not count. */
    private static boolean losesAWrite(long seed) {
        Throwable failure = catchThrowable(() ->
                ClusterRun.run(seed, Shape.draw(new SplittableRandom(seed)).withoutDurableMode()));
        return failure != null
                && failure.getCause() instanceof Violation
                && failure.getMessage().matches("(?s)(a stale read:|\\S+ had|\\S+ went to index) .*");
    }
}
