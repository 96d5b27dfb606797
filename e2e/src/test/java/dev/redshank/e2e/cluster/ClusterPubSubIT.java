package dev.redshank.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ClusterPubSubIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void messagesCrossTheBusAndShardChannelsFollowTheirSlot() {
        List<Server> nodes = Clusters.form(SERVERS, 2, Product.REDSHANK, Product.REDIS, Product.REDSHANK);
        Server primary = nodes.get(0);
        Server redis = nodes.get(1);
        List<Wire> listeners = nodes.stream().map(Server::connect).toList();
        listeners.forEach(listener -> listener.run("SUBSCRIBE news"));
        for (Server publisher : nodes) {
            assertThat(publisher.call("PUBLISH", "news", publisher.address()).number())
                    .isOne();
            listeners.forEach(listener ->
                    assertThat(listener.read().texts()).containsExactly("message", "news", publisher.address()));
        }

        List<Wire> inShard = List.of(listeners.get(0), listeners.get(2));
        long slot = primary.call("CLUSTER", "KEYSLOT", "bar").number();
        assertThat(primary.call("SSUBSCRIBE", "foo").text()).startsWith("MOVED");
        assertThat(primary.call("SSUBSCRIBE", "bar", "b").text()).startsWith("CROSSSLOT");
        inShard.forEach(listener -> assertThat(listener.run("SSUBSCRIBE bar")).isEqualTo("*[$ssubscribe, $bar, :1]"));
        primary.call("SPUBLISH", "bar", "hello");
        inShard.forEach(listener -> assertThat(listener.read().texts()).containsExactly("smessage", "bar", "hello"));

        Clusters.ok(redis, "CLUSTER", "SETSLOT", slot, "IMPORTING", Clusters.id(primary));
        Clusters.ok(redis, "CLUSTER", "SETSLOT", slot, "NODE", Clusters.id(redis));
        inShard.forEach(listener -> assertThat(listener.read()).hasToString("*[$sunsubscribe, $bar, :0]"));
    }
}
