package dev.redshank.e2e.kubernetes;

import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tests that share one cluster and its client. Each starts where the one before ended. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class StoryTest {
    @RegisterExtension
    final Story story = new Story();

    final Sandbox sandbox = story.sandbox();
    ClusterUnderTest cluster;
    Faults faults;
    Load load;

    void create(String name, String spec) {
        cluster = ClusterUnderTest.create(sandbox, name, spec);
        faults = new Faults(cluster);
    }

    void start(String name, String spec) {
        create(name, spec);
        cluster.awaitReady();
        load = new Load(cluster);
    }
}
