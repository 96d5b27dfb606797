package dev.redshank.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Tool;
import java.nio.file.Path;
import java.time.Duration;

/** The Go program in {@code e2e/linearizability}, which checks a history with Porcupine. */
record HistoryChecker(Path executable) {
    static final int LINEARIZABLE = 0;
    static final int VIOLATED = 1;
    static final int BAD_INPUT = 2;
    static final int UNDECIDED = 3;

    /** The flags are those of {@code e2e/kube}, so that Go compiles its standard library once for both. */
    static HistoryChecker build(Path directory) {
        Path executable = directory.resolve("linearizability");
        ProcessBuilder go = new ProcessBuilder(
                        Product.GO.executable().toString(),
                        "build",
                        "-trimpath",
                        "-buildvcs=false",
                        "-gcflags=all=-l -dwarf=false",
                        "-o",
                        executable.toString())
                .directory(Product.ROOT.resolve("e2e/linearizability").toFile());
        go.environment().put("CGO_ENABLED", "0");
        Tool.Result result = Tool.run(go);
        assertThat(result.status()).as(result.output()).isZero();
        return new HistoryChecker(executable);
    }

    Tool.Result check(Path history, Duration limitPerKey) {
        return Tool.run(executable, "-timeout", limitPerKey.toMillis() + "ms", history);
    }
}
