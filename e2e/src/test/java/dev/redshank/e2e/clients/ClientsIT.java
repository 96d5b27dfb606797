package dev.redshank.e2e.clients;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real clients against one cluster. Each client's tests are in an interface, so that all share the cluster. */
class ClientsIT implements JedisCases, LettuceCases, RedissonCases, ProgramCases, ExporterCases {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static SharedCluster cluster;

    @BeforeAll
    static void formCluster() {
        cluster = new SharedCluster(SERVERS);
    }

    @Override
    public SharedCluster cluster() {
        return cluster;
    }

    @ParameterizedTest
    @ValueSource(strings = {"BLPOP %s 0", "BZPOPMIN %s 0", "BLMPOP 0 1 %s LEFT", "XREAD BLOCK 0 STREAMS %s $"})
    void aBlockedClientIsRedirectedWhenItsSlotMoves(String template) {
        String key = "blocked:" + template.substring(0, template.indexOf(' '));
        Server source = cluster.owner(key);
        Wire blocked = cluster.connect(source);
        long id = blocked.call("CLIENT", "ID").number();
        blocked.send((Object[]) template.replace("%s", key).split(" ", -1)).flush();
        eventually(() -> assertThat(
                        cluster.call(source, "CLIENT", "LIST", "ID", id).text())
                .contains(" flags=b "));

        Server target = cluster.moveSlotOf(key);

        assertThat(blocked.read()).hasToString(cluster.movedTo(target, key));
        assertThat(blocked.call("PING")).hasToString("+PONG");
    }
}
