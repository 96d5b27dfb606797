package dev.redshank.e2e.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Servers;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Sorted sets, and the families that are built on them or on strings. They share servers, which are slow to start. */
class SortedSetAndBitsDifferentialIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Differential differential;

    @BeforeAll
    static void startServers() {
        differential = new Differential(SERVERS);
    }

    @Test
    void sortedSetCommandsBehaveAsOnRealServers() {
        run(new SortedSetGenerator(), "sortedset");
    }

    @Test
    void geoCommandsBehaveAsOnRealServers() {
        run(new GeoGenerator(), "geo");
    }

    @Test
    void bitmapCommandsBehaveAsOnRealServers() {
        run(new BitmapGenerator(), "bitmap");
    }

    @Test
    void hyperLogLogsHaveTheSameBytesAsOnRealServers() {
        run(new HyperLogLogGenerator(), "hyperloglog");
    }

    /** PFSELFTEST is left out, since it takes the real servers seconds. */
    private static void run(Generator generator, String category) {
        differential.run(generator);
        List<String> commands = differential
                .node()
                .call("COMMAND", "LIST", "FILTERBY", "ACLCAT", category)
                .texts();
        assertThat(commands)
                .filteredOn(name -> !name.equals("pfselftest"))
                .isNotEmpty()
                .isSubsetOf(differential.commandsSent());
    }
}
