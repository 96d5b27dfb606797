package dev.redshank.feature.memory;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActiveDefragTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final long MEGABYTE = 1 << 20;

    @Test
    void nothingMovesUntilActivedefragIsOn() {
        RigNode node = startFragmented("active-defrag-ignore-bytes 1mb");
        rig.advance(500);
        assertThat(node.info("active_defrag_hits")).isEqualTo("0");
        assertThat(node.client().text("MEMORY DOCTOR")).contains("Set activedefrag to yes");

        node.client().run("CONFIG SET activedefrag yes");
        awaitDefragmented(node);
        assertThat(node.info("active_defrag_hits")).isNotEqualTo("0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"active-defrag-ignore-bytes 1gb", "active-defrag-threshold-lower 1000"})
    void fragmentationBelowAThresholdIsLeft(String threshold) {
        RigNode node = startFragmented("active-defrag-ignore-bytes 1mb", threshold);
        node.client().run("CONFIG SET activedefrag yes");
        rig.advance(500);
        assertThat(fragmentedBytes(node)).isGreaterThan(10 * MEGABYTE);
        assertThat(node.client().text("MEMORY DOCTOR")).contains("MEMORY PURGE hurries it");
    }

    @Test
    void memoryPurgeDefragmentsWhateverTheDirectivesSay() {
        RigNode node = startFragmented();
        node.client().run("MEMORY PURGE");
        awaitDefragmented(node);
    }

    @Test
    void fragmentationBeyondMaxmemoryIsReclaimedWhateverTheThresholdsSay() {
        RigNode node = startFragmented("active-defrag-ignore-bytes 1gb", "maxmemory-policy allkeys-lru");
        node.client().run("CONFIG SET activedefrag yes maxmemory 9mb", "SET k v", "DEL k");
        awaitDefragmented(node);
    }

    @Test
    void aPassTakesItsShareOfTimeUntilMemoryPurgeHurriesIt() {
        RigNode node = startPacedPass();
        node.client().send("MEMORY PURGE").send("INFO memory");
        assertThat(node.client().receive()).isEqualTo("OK");
        assertThat(node.client().receive()).asString().contains("active_defrag_running:100\r");
        awaitDefragmented(node);
    }

    @Test
    void turningActivedefragOffEndsThePass() {
        RigNode node = startPacedPass();
        node.client().run("CONFIG SET activedefrag no");
        rig.advance(20);
        assertThat(node.info("active_defrag_running")).isEqualTo("0");
        assertThat(fragmentedBytes(node)).isGreaterThan(5 * MEGABYTE);
    }

    @Test
    void writesWaitForAnUrgentPassThatHasFallenBehind() {
        RigNode node = startFragmented("active-defrag-ignore-bytes 1gb");
        RigClient client = node.client();
        client.sendBytes("""
                CONFIG SET activedefrag yes maxmemory 14mb
                SETRANGE big 3000000 x
                INFO memory
                DEL big
                INFO stats
                """.getBytes(US_ASCII));
        assertThat(client.receive()).isEqualTo("OK");
        assertThat(client.receive()).isEqualTo(3_000_001L);
        assertThat(client.receive()).asString().contains("active_defrag_running:100\r");
        assertThat(client.receive()).isEqualTo(1L);
        assertThat(client.receive()).asString().doesNotContain("active_defrag_hits:0");
        awaitDefragmented(node);
    }

    @Test
    void freedPagesGoBackToTheSystem() {
        RigNode node = startFragmented();
        node.client().run("FLUSHALL SYNC");
        rig.await("the pages to go", () -> Long.parseLong(node.info("allocator_resident")) < 8 * MEGABYTE);
        assertThat(node.client().text("MEMORY DOCTOR")).contains("too little for a diagnosis");
    }

    /** Writes 20 MB and deletes three keys of every four. */
    private RigNode startFragmented(String... directives) {
        RigNode node = rig.create(directives).withSlabs().start();
        node.client()
                .run(
                        "CONFIG SET activedefrag no",
                        "DEBUG POPULATE 20000 key 1000",
                        "EVAL \"for i = 0, 19999 do if i % 4 > 0 then redis.call('del', 'key:' .. i) end end\" 0");
        assertThat(fragmentedBytes(node)).isGreaterThan(10 * MEGABYTE);
        return node;
    }

    private RigNode startPacedPass() {
        RigNode node = startFragmented(
                "active-defrag-ignore-bytes 1mb", "hz 500", "active-defrag-cycle-min 1", "active-defrag-cycle-max 1");
        node.client().run("CONFIG SET activedefrag yes");
        rig.await("a pass to begin", () -> node.info("active_defrag_running").equals("1"));
        return node;
    }

    private void awaitDefragmented(RigNode node) {
        rig.await(
                "the pass to end",
                () -> fragmentedBytes(node) < 2 * MEGABYTE
                        && node.info("active_defrag_running").equals("0"));
        assertThat(node.call("DBSIZE")).isEqualTo(5000L);
        for (int i = 0; i < 20000; i += 100) {
            assertThat(node.client().text("GET key:" + i))
                    .startsWith("value:" + i + "\0")
                    .hasSize(1000);
        }
    }

    private static long fragmentedBytes(RigNode node) {
        return Long.parseLong(node.info("allocator_frag_bytes"));
    }
}
