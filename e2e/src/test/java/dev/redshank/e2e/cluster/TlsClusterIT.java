package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.Clusters.awaitAgreement;
import static dev.redshank.e2e.cluster.Clusters.awaitReplicaOf;
import static dev.redshank.e2e.cluster.Clusters.id;
import static dev.redshank.e2e.cluster.Clusters.ok;
import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Authority;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A cluster of two nodes of ours and Redis, with TLS on the bus and in replication. Valkey's binary here has no TLS. */
class TlsClusterIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void worksWithRedisInBothDirections(@TempDir Path files) throws IOException {
        Authority ca = new Authority(files, "ours");
        int plainPort = Servers.freePort();
        Server ours = member(ca, Product.REDSHANK, "--port", "" + plainPort);
        Server tlsOnly = member(ca, Product.REDSHANK);
        Server redis = member(ca, Product.REDIS, "--port", "" + Servers.freePort());
        List<Server> nodes = Clusters.join(2, List.of(tlsOnly, ours, redis));

        // Slot 3300, of {b}, is the first node's. Its keys go by MIGRATE from us to Redis and back.
        assertThat(ca.cli("-c", "-p", ours.port(), "SET", "{b}", "kept").output())
                .isEqualTo("OK\n");
        ok(redis, "CLUSTER", "FAILOVER");
        awaitReplicaOf(tlsOnly, redis);
        awaitAgreement(nodes);
        moveSlot(redis, ours);
        moveSlot(ours, redis);
        awaitAgreement(nodes);

        String redisPlainPort = redis.call("CONFIG", "GET", "port").get(1).text();
        assertThat(ours.call("GET", "{b}")).hasToString("-MOVED 3300 " + redis.address());
        try (Wire plain = new Wire(Server.HOST, plainPort)) {
            assertThat(plain.run("GET {b}")).isEqualTo("-MOVED 3300 127.0.0.1:" + redisPlainPort);
            assertThat(plain.run("CLUSTER SLOTS"))
                    .contains(":" + redisPlainPort)
                    .doesNotContain(":" + redis.port() + ",");
            assertThat(plain.run("CLUSTER NODES")).contains(":" + plainPort + "@");
            assertThat(plain.run("CLUSTER SHARDS"))
                    .contains("$port, :" + plainPort + ", $tls-port, :" + ours.port(), id(tlsOnly) + ", $tls-port");
        }
        try (Wire plain = new Wire(Server.HOST, Integer.parseInt(redisPlainPort))) {
            assertThat(plain.run("GET a")).isEqualTo("-MOVED 15495 127.0.0.1:" + plainPort);
        }

        ok(tlsOnly, "CLUSTER", "FAILOVER");
        awaitReplicaOf(redis, tlsOnly);
        assertThat(tlsOnly.call("GET", "{b}")).hasToString("$kept");
        assertThat(tlsOnly.info("slave0")).contains("port=" + redis.port());
        assertThat(Files.readString(tlsOnly.directory().resolve("nodes.conf")))
                .contains(":" + plainPort + "@" + (ours.port() + 10_000) + ",,tls-port=" + ours.port());

        // The bus wants a certificate from its own authority, whatever clients may do.
        ok(ours, "CONFIG", "SET", "tls-auth-clients", "no");
        String dial = "openssl s_client -tls1_2 -connect 127.0.0.1:%d >/dev/null 2>&1 %s && echo in || echo out";
        int bus = ours.port() + 10_000;
        assertThat(ca.shell(dial.formatted(bus, "-cert node.crt -key node.key")))
                .isEqualTo("in\n");
        assertThat(ca.shell(dial.formatted(bus, ""))).isEqualTo("out\n");

        // Nor does a node dial a stranger: this one no longer trusts its peers.
        awaitAgreement(nodes);
        ok(ours, "CONFIG", "SET", "tls-ca-cert-file", new Authority(files, "stranger").file("ca.crt"));
        assertThat(ours.call("SET", "a", 1)).hasToString("+OK");
        assertThat(ours.call("MIGRATE", Server.HOST, tlsOnly.port(), "a", 0, 5000)
                        .toString())
                .startsWith("-IOERR");
        assertThat(ours.call("GET", "a")).hasToString("$1");
    }

    private static Server member(Authority ca, Product product, String... more) {
        String[] tls = Stream.concat(Stream.of("--tls-cluster", "yes", "--tls-replication", "yes"), Stream.of(more))
                .toArray(String[]::new);
        return ca.secure(SERVERS.create(product), Clusters.arguments(tls)).launch();
    }

    private static void moveSlot(Server from, Server to) {
        ok(to, "CLUSTER", "SETSLOT", 3300, "IMPORTING", id(from));
        ok(from, "CLUSTER", "SETSLOT", 3300, "MIGRATING", id(to));
        ok(from, "MIGRATE", Server.HOST, to.port(), "{b}", 0, 30_000);
        assertThat(from.call("GET", "{b}")).hasToString("-ASK 3300 " + to.address());
        ok(to, "CLUSTER", "SETSLOT", 3300, "NODE", id(to));
        ok(from, "CLUSTER", "SETSLOT", 3300, "NODE", id(to));
        eventually(() -> assertThat(Clusters.info(from, "cluster_current_epoch"))
                .isEqualTo(Clusters.info(to, "cluster_my_epoch")));
    }
}
