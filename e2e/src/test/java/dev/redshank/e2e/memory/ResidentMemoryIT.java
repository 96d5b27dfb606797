package dev.redshank.e2e.memory;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the kernel counts for a node on its real allocator. */
@EnabledOnOs(OS.LINUX)
class ResidentMemoryIT {
    private static final long MEGABYTE = Filler.MEGABYTE;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void itStaysNearMaxmemoryWhileValueSizesDrift() throws IOException {
        long limit = 64 * MEGABYTE;
        Server node = start("--maxmemory", "" + limit, "--maxmemory-policy", "allkeys-random");
        long idle = Filler.statusBytes(node, "VmRSS");
        Filler filler = new Filler(node);

        for (int valueBytes = 1000; valueBytes < 1_000_000; valueBytes += valueBytes / 2) {
            filler.add(limit / 2, valueBytes);
        }

        assertThat(Filler.statusBytes(node, "VmHWM") - idle).isBetween(limit * 3 / 4, limit + 40 * MEGABYTE);
        assertThat(number(node, "used_memory")).isBetween(limit * 9 / 10, limit + 2 * MEGABYTE);
        assertThat(number(node, "active_defrag_hits")).isPositive();
    }

    @Test
    void itFallsAfterScatteredDeletionsOnceDefragmentationIsOnOrAskedFor() throws IOException {
        Server node = start("--activedefrag", "no");
        long idle = Filler.statusBytes(node, "VmRSS");
        for (String remedy : List.of("MEMORY PURGE", "CONFIG SET activedefrag yes")) {
            Wire wire = node.connect();
            wire.run("FLUSHALL SYNC");
            Filler filler = new Filler(node);
            filler.add(64 * MEGABYTE, 2000);
            filler.add(32 * MEGABYTE, 100_000);
            wire.pipeline(LongStream.range(0, filler.keys())
                    .filter(i -> i % 16 != 0)
                    .mapToObj(i -> List.of("DEL", "key" + i)));
            assertThat(number(node, "allocator_frag_bytes")).isGreaterThan(50 * MEGABYTE);
            assertThat(wire.run("MEMORY DOCTOR")).contains("Set activedefrag to yes");

            assertThat(wire.run(remedy)).isEqualTo("+OK");

            eventually(
                    () -> assertThat(Filler.statusBytes(node, "VmRSS") - idle).isLessThan(40 * MEGABYTE));
            eventually(() -> assertThat(number(node, "active_defrag_running")).isZero());
            assertThat(number(node, "allocator_frag_bytes")).isLessThan(2 * MEGABYTE);
            assertThat(wire.call("STRLEN", "key16").number()).isEqualTo(2000);
        }
    }

    @Test
    void theGapsThatGrowingTablesLeaveAreClosedWithoutAPassOverTheKeys() {
        Server node = start("--cluster-enabled", "yes", "--activedefrag", "no");
        Wire wire = node.connect();
        wire.run("CLUSTER ADDSLOTSRANGE 0 16383");
        eventually(() -> assertThat(wire.run("SET key0 value")).isEqualTo("+OK"));
        wire.pipeline(LongStream.range(0, 600_000).mapToObj(i -> List.of("SET", "key" + i, "value")));
        assertThat(number(node, "allocator_frag_bytes")).isGreaterThan(MEGABYTE / 2);

        wire.run("CONFIG SET activedefrag yes");

        eventually(() -> assertThat(number(node, "allocator_frag_bytes")).isLessThanOrEqualTo(MEGABYTE / 2));
        assertThat(number(node, "active_defrag_misses")).isZero();
        assertThat(wire.call("KEYS", "key59999?").texts()).hasSize(10);
    }

    private static Server start(String... arguments) {
        return SERVERS.create(Product.REDSHANK, arguments)
                .withJavaOptions("-XX:TieredStopAtLevel=1")
                .start();
    }

    private static long number(Server node, String field) {
        return Long.parseLong(node.info(field));
    }
}
