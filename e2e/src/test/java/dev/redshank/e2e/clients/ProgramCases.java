package dev.redshank.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Tool;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients in other languages. Their programs check their own results. */
interface ProgramCases {
    SharedCluster cluster();

    @ParameterizedTest
    @ValueSource(strings = {"2", "3"})
    default void redisPyRunsPipelinesScriptsStreamsAndPubSub(String protocol) {
        ProcessBuilder python = program("python3", "redis_py.py");
        python.command().add(protocol);
        python.environment().put("PYTHONPATH", Peers.locate("redis-py"));

        assertThat(outputOf(python)).contains("Ran 5 tests");
    }

    @Test
    default void bullMqRunsJobsWithRetriesDelaysAndAFlow() {
        ProcessBuilder node = program("node", "bullmq.cjs");
        node.environment().put("NODE_PATH", Peers.locate("bullmq"));

        assertThat(outputOf(node)).contains("bulk passed", "retries passed", "delays passed", "flow passed");
    }

    private ProcessBuilder program(String interpreter, String file) {
        Path path = Product.ROOT.resolve("e2e/src/test/resources/clients").resolve(file);
        ProcessBuilder builder = new ProcessBuilder(
                interpreter, path.toString(), Server.HOST, "" + cluster().seed().port());
        builder.environment().put("REDIS_PASSWORD", SharedCluster.PASSWORD);
        return builder;
    }

    private static String outputOf(ProcessBuilder program) {
        Tool.Result result = Tool.run(program);
        assertThat(result.status()).as(result.output()).isZero();
        return result.output();
    }
}
