package dev.redshank.common.nodes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterNodesLineTest {
    /** Each file is a real server's reply, from a cluster that was put into the same state. */
    @ParameterizedTest
    @ValueSource(strings = {"redis-7.0.15", "valkey-9.1.2", "redshank-0.2.4"})
    void readsWhatRealServersWrite(String server) throws Exception {
        Path reply = Path.of(
                getClass().getResource("/cluster-nodes/" + server + ".txt").toURI());
        Map<Integer, ClusterNodesLine> byPort = ClusterNodesLine.parseAll(Files.readString(reply)).stream()
                .collect(Collectors.toMap(ClusterNodesLine::port, line -> line));

        assertThat(byPort).containsOnlyKeys(7001, 7002, 7003, 7004, 7005, 7009);
        ClusterNodesLine myself = byPort.get(7001);
        assertThat(byPort.values()).filteredOn(ClusterNodesLine::isMyself).containsExactly(myself);
        assertThat(myself.hostname()).isEqualTo("first.example");
        assertThat(myself.primaryId()).isNull();
        assertThat(myself.slots().format()).isEqualTo("0-5000,5002");
        assertThat(myself.importing()).isEqualTo(Map.of(5001, byPort.get(7002).id()));
        assertThat(myself.migrating()).isEqualTo(Map.of(7, byPort.get(7003).id()));
        assertThat(byPort.get(7002).slots().format()).isEqualTo("5001,5003-10000");
        assertThat(byPort.get(7002).configEpoch()).isNotEqualTo(myself.configEpoch());
        assertThat(byPort.get(7004).ip()).isEqualTo("127.0.0.1");
        assertThat(byPort.get(7004).hostname()).isEmpty();
        assertThat(byPort.get(7004).primaryId()).isEqualTo(myself.id());
        assertThat(byPort.get(7005).ip()).isEqualTo("::1");
        assertThat(byPort.values()).filteredOn(ClusterNodesLine::hasFailed).containsExactly(byPort.get(7005));
        assertThat(byPort.values()).filteredOn(ClusterNodesLine::isHandshake).containsExactly(byPort.get(7009));
    }

    @Test
    void readsALostAddressAuxiliaryFieldsAndNoBusPort() {
        ClusterNodesLine lost = ClusterNodesLine.parse("a :0@0 master,fail?,noaddr - 1 2 3 disconnected\r");
        assertThat(lost.ip()).isEmpty();
        assertThat(List.of(lost.hasNoAddress(), lost.isSuspected(), lost.hasFailed()))
                .containsExactly(true, true, false);
        assertThat(ClusterNodesLine.parse("a ::1:1@2,host,shard-id=b,ip=::2 master - 0 0 1 connected")
                        .hostname())
                .isEqualTo("host");
        assertThat(ClusterNodesLine.parse("a 10.0.0.1:6379 master - 0 0 1 connected 5")
                        .port())
                .isEqualTo(6379);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hello                                          | not a line of CLUSTER NODES: hello
            a host master - 0 0 1 connected                | not a line
            a :1@2 master - 0 0 1 connected 0-16384        | not a range of slots: 0-16384
            a :1@2 master - 0 0 1 connected [16384->-b]    | not a slot: 16384
            """)
    void namesWhatIsMalformed(String line, String cause) {
        assertThatThrownBy(() -> ClusterNodesLine.parse(line))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith(cause);
    }
}
