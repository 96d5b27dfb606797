package dev.redshank.operator.resources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.api.RedisCluster;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.apps.StatefulSetSpec;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import org.junit.jupiter.api.Test;

class StatefulSetsTest {
    private static final String VOLUME = "storage: {size: 8Gi}";

    private static StatefulSets of(String spec, int configRevision) {
        RedisCluster cluster = Serialization.unmarshal(
                "metadata: {name: demo, namespace: shop, uid: u}\nspec: {" + spec + "}", RedisCluster.class);
        return new StatefulSets(new Names(cluster), cluster.getSpec(), "default:1", configRevision);
    }

    private static List<String> arguments(String spec) {
        return of(spec, 0)
                .build(0, 2)
                .getSpec()
                .getTemplate()
                .getSpec()
                .getContainers()
                .getFirst()
                .getArgs();
    }

    @Test
    void maxmemoryFollowsFromTheLimit() {
        assertThat(arguments(VOLUME + ", resources: {limits: {memory: 1Gi}}"))
                .containsSequence("--maxmemory", Long.toString(668L << 20), "--include");
        assertThat(arguments(VOLUME)).doesNotContain("--maxmemory");
    }

    @Test
    void onlyWhatNeedsARestartChangesTheRevision() {
        String base = of(VOLUME, 0).revision(0);
        assertThat(of(VOLUME + ", shards: 9, replicasPerShard: 2, config: {hz: '20'}", 0)
                        .revision(0))
                .isEqualTo(base);
        assertThat(List.of(
                        base,
                        of(VOLUME + ", image: 'other:2'", 0).revision(0),
                        of(VOLUME + ", resources: {limits: {cpu: 1}}", 0).revision(0),
                        of(VOLUME, 1).revision(0)))
                .doesNotHaveDuplicates();
    }

    @Test
    void ephemeralStorageClaimsNoVolume() {
        StatefulSetSpec spec =
                of("storage: {size: 8Gi, ephemeral: true}", 0).build(0, 2).getSpec();
        assertThat(spec.getVolumeClaimTemplates()).isEmpty();
        assertThat(spec.getTemplate().getSpec().getVolumes())
                .extracting(Volume::getName)
                .contains("data");
    }
}
