package dev.redshank.e2e.persistence;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Load;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Replicas;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import dev.redshank.e2e.support.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiskFaultIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec"})
    void aFullDiskRefusesWritesKeepsReadsAndRecovers(String fsync) {
        Server node = SERVERS.redshank("--appendonly", "yes", "--appendfsync", fsync);
        limitFileSize(node, "100000");
        long acknowledged;
        try (Load load = new Load(node, 1, n -> List.of("SET", "key" + n, "v".repeat(1000)))) {
            eventually(() -> assertThat(node.info("aof_last_write_status")).isEqualTo("err"));
            acknowledged = load.acknowledged();
        }
        assertThat(node.call("SET", "refused", 1).text()).startsWith("MISCONF Errors writing to the AOF file");
        assertThat(node.call("STRLEN", "key0")).hasToString(":1000");

        limitFileSize(node, "unlimited");
        eventually(() -> assertThat(node.call("SET", "accepted", 1)).hasToString("+OK"));
        node.kill();
        assertThat(node.start().call("EXISTS", "accepted", "refused", "key" + (acknowledged - 1)))
                .hasToString(":2");
    }

    @Test
    void aFailedFsyncIsNeverAcknowledgedAndIsHealedByARewrite() throws Exception {
        Server node = SERVERS.redshank("--appendonly", "yes", "--appendfsync", "always");
        node.call("SET", "safe", 1);
        Path trace = node.directory().resolve("strace.log");
        Process faults = new ProcessBuilder(
                        Product.STRACE.executable().toString(),
                        "-f",
                        "-p",
                        "" + node.pid(),
                        "-e",
                        "trace=fsync,fdatasync",
                        "-e",
                        "inject=fsync,fdatasync:error=EIO")
                .redirectErrorStream(true)
                .redirectOutput(trace.toFile())
                .start();
        try {
            eventually(() -> assertThat(Files.readString(trace)).contains("attached"));
            assertThat(node.call("SET", "unsafe", 1).text())
                    .startsWith("MISCONF")
                    .contains("may or may not last");
            assertThat(node.call("SET", "refused", 1).text()).startsWith("MISCONF");
            assertThat(node.call("GET", "safe")).hasToString("$1");
        } finally {
            faults.destroy();
            faults.waitFor();
        }
        eventually(() -> assertThat(node.call("SET", "accepted", 1)).hasToString("+OK"));
        eventually(() -> assertThat(node.log()).containsSubsequence("Cannot sync the AOF", "Rewrote the AOF"));
        node.kill();
        assertThat(node.start().call("EXISTS", "safe", "accepted", "refused")).hasToString(":2");
    }

    @Test
    void waitaofCountsThisNodesDiskAndItsReplicas() {
        List<Server> nodes = SERVERS.start(2, Product.REDSHANK);
        Wire wire = nodes.get(0).connect();
        Replicas.attach(nodes.get(1), nodes.get(0));
        assertThat(wire.run("WAITAOF 1 0 0")).contains("appendonly is disabled");
        Stream.of("SET a 1", "CONFIG SET appendonly yes appendfsync no", "SET b 1")
                .forEach(wire::run);
        assertThat(wire.run("WAITAOF 1 0 0")).isEqualTo("*[:1, :0]");
        nodes.get(1).call("CONFIG", "SET", "appendonly", "yes");
        wire.run("SET c 1");
        assertThat(wire.run("WAITAOF 1 1 0")).isEqualTo("*[:1, :1]");
        nodes.forEach(Server::kill);
        nodes.forEach(node -> assertThat(
                        node.withArguments("--appendonly", "yes").start().call("DBSIZE"))
                .hasToString(":3"));
    }

    /** To the node, a file that may not grow is a disk that is full. */
    private static void limitFileSize(Server node, String bytes) {
        assertThat(Tool.run("prlimit", "--pid", node.pid(), "--fsize=" + bytes + ":")
                        .status())
                .isZero();
    }
}
