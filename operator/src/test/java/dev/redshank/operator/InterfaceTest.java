package dev.redshank.operator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import dev.redshank.operator.model.Specs;
import dev.redshank.operator.resources.NodeConfig;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.resources.PodDefaults;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.resources.StatefulSets;
import dev.redshank.operator.resources.TransferJobs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Nothing that 0.2.3 offered may go. Additions need no change here. */
class InterfaceTest {
    @Test
    void eachVariableStillHasAnEffect() throws IOException {
        Map<String, String> all = listed("variables").stream().collect(Collectors.toMap(name -> name, _ -> "1"));
        assertThat(all.keySet()).isNotEmpty().allSatisfy(name -> {
            Map<String, String> changed = new HashMap<>(all);
            changed.put(name, "2");
            assertThat(OperatorOptions.from(changed)).as(name).isNotEqualTo(OperatorOptions.from(all));
        });
    }

    @Test
    void labelsKeepTheirNames() throws IOException {
        RedisCluster cluster = Specs.cluster("");
        NodeFiles files = new NodeFiles(NodeConfig.first(cluster.getSpec()), "");
        List<String> labels = new ArrayList<>(
                new StatefulSets(new ResourceNames(cluster), cluster.getSpec(), new PodDefaults("image", true), files)
                        .template(0)
                        .getMetadata()
                        .getLabels()
                        .keySet());
        // These are set on running pods, on volumes and on Jobs.
        labels.addAll(List.of(
                ResourceNames.ROLE_LABEL,
                ResourceNames.SERVING_LABEL,
                ResourceNames.RETIRED_LABEL,
                TransferJobs.CLUSTER_LABEL,
                TransferJobs.BACKUP_LABEL));
        assertThat(labels).containsAll(listed("labels"));
    }

    @Test
    void annotationsKeepTheirNames() throws IOException {
        assertThat(List.of(
                        RedisCluster.ACCEPT_DATA_LOSS,
                        RedisCluster.ROTATE_KEYS,
                        ResourceNames.REVISION_ANNOTATION,
                        ResourceNames.SECRETS_ANNOTATION))
                .containsAll(listed("annotations"));
    }

    private static List<String> listed(String list) throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/interface/0.2.3", list + ".txt"));
    }
}
