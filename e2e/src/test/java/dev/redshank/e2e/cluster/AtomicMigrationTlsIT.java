package dev.redshank.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Authority;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The link of an atomic move uses TLS when replication does. */
class AtomicMigrationTlsIT {
    @RegisterExtension
    final Servers servers = new Servers();

    @Test
    void tlsReplicationDecides(@TempDir Path files) throws IOException {
        Authority ca = new Authority(files, "ours");
        List<Server> nodes = Clusters.join(2, List.of(member(ca), member(ca)));
        Server source = nodes.get(0);
        Server target = nodes.get(1);
        Clusters.ok(source, "SET", "{b}", "kept");
        Moves.move(source, target, 3300, 3300);
        assertThat(target.call("GET", "{b}")).hasToString("$kept");

        // The target has no plain port.
        Clusters.ok(source, "CONFIG", "SET", "tls-replication", "no");
        Moves.start(source, target, 0, 0);
        assertThat(Moves.outcome(source)).startsWith("failed");
    }

    private Server member(Authority ca) {
        String[] arguments = Clusters.arguments("--tls-cluster", "yes", "--tls-replication", "yes");
        return ca.secure(servers.create(Product.REDSHANK), arguments).launch();
    }
}
