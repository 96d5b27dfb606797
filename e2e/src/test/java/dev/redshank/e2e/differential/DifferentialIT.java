package dev.redshank.e2e.differential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.redshank.e2e.support.Servers;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

class DifferentialIT {
    /** They have comparisons of their own: scripts, migration and the cluster. The last two hold no data. */
    private static final Set<String> TESTED_ELSEWHERE =
            Set.of("cluster", "function", "migrate", "trimslots", "clusterscan", "restore-asking", "memory", "lolwut");

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @TestFactory
    Stream<DynamicTest> everyDataCommandAnswersAsOnRealServers() {
        Differential differential = new Differential(SERVERS);
        return Stream.concat(
                Stream.concat(Generators.all().stream(), Generators.ofRedis8().stream())
                        .map(generator ->
                                dynamicTest(generator.getClass().getSimpleName(), () -> differential.run(generator))),
                Stream.of(dynamicTest("none was left out", () -> assertAllSent(differential))));
    }

    private static void assertAllSent(Differential differential) {
        Set<String> dataCommands = Stream.of("read", "write")
                .flatMap(category ->
                        differential.node().call("COMMAND", "LIST", "FILTERBY", "ACLCAT", category).texts().stream())
                .map(name -> name.replaceFirst("\\|.*", ""))
                .filter(name -> !TESTED_ELSEWHERE.contains(name))
                .collect(Collectors.toSet());
        assertThat(dataCommands).hasSizeGreaterThan(150).isSubsetOf(differential.commandsSent());
    }
}
