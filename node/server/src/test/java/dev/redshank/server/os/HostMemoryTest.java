package dev.redshank.server.os;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostMemoryTest {
    @TempDir
    Path mount;

    @Test
    void theLowestLimitOnThePathCounts() throws IOException {
        write("pods/memory.max", "268435456");
        write("pods/one/memory.max", "max");
        assertThat(HostMemory.cgroupLimit("0::/pods/one\n", mount)).isEqualTo(268_435_456);
        assertThat(HostMemory.cgroupLimit("0::/other\n", mount)).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void aContainerSeesItsOwnGroupAtTheTopOfTheMount() throws IOException {
        write("memory/memory.limit_in_bytes", "536870912");
        assertThat(HostMemory.cgroupLimit("5:cpu:/docker/1\n4:memory:/docker/1\n0::/\n", mount))
                .isEqualTo(536_870_912);
    }

    private void write(String file, String text) throws IOException {
        Files.createDirectories(mount.resolve(file).getParent());
        Files.writeString(mount.resolve(file), text + "\n");
    }
}
