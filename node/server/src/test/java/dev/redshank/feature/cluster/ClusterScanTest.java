package dev.redshank.feature.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ClusterScanTest {
    @AutoClose
    private final Rig rig = new Rig();

    private final RigCluster cluster = new RigCluster(rig, 3, 1);

    @Test
    void aScanFollowsRedirectionsAndFindsEveryKeyOnce() {
        List<String> keys = IntStream.range(0, 300).mapToObj(i -> "key" + i).toList();
        keys.forEach(key -> routed("SET " + key + " v"));

        assertThat(scan("COUNT 7", () -> {})).containsExactlyInAnyOrderElementsOf(keys);
        assertThat(scan("MATCH key29?", () -> {})).hasSize(10);
        assertThat(scan("TYPE list", () -> {})).isEmpty();
    }

    @Test
    void aFailoverInTheMiddleOfASlotLosesNoKey() {
        String tag = cluster.tagOf(0);
        List<String> keys = IntStream.range(0, 300).mapToObj(i -> tag + i).toList();
        keys.forEach(key -> routed("SET " + key + " v"));
        RigNode replica = cluster.replica(0, 0);

        List<Object> found = scan("COUNT 50 MATCH " + tag + "*", () -> {
            replica.call("CLUSTER FAILOVER");
            rig.await("the promotion", () -> "master".equals(replica.info("role")));
        });

        assertThat(found).containsAll(keys).hasSizeGreaterThan(keys.size());
    }

    private List<Object> scan(String options, Runnable afterEachPageOfKeys) {
        List<Object> found = new ArrayList<>();
        String cursor = "0";
        do {
            List<?> page = (List<?>) routed("CLUSTERSCAN " + cursor + " " + options);
            cursor = (String) page.getFirst();
            if (found.addAll((List<?>) page.getLast())) {
                afterEachPageOfKeys.run();
            }
        } while (!cursor.equals("0"));
        return found;
    }

    private Object routed(String command) {
        return cluster.nodes().stream()
                .map(node -> node.call(command))
                .filter(reply -> !(reply instanceof ErrorLine))
                .findFirst()
                .orElseThrow();
    }
}
