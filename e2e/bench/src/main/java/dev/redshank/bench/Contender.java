package dev.redshank.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A server under test. All take the arguments of {@code redis-server}. */
record Contender(String name, List<String> command) {
    Contender(String name, String executable) {
        this(name, List.of(executable));
    }

    boolean isOurs() {
        return name.startsWith("Redshank");
    }

    boolean isValkey() {
        return name.startsWith("Valkey");
    }

    /** The same program as a column of its own, for a suite that runs it in several ways. */
    Contender variant(String suffix) {
        return new Contender(name + " " + suffix, command);
    }

    /** The same program, run only when its core has nothing else to do. */
    Contender atIdlePriority() {
        return new Contender(
                name,
                Stream.concat(Stream.of("chrt", "--idle", "0"), command.stream())
                        .toList());
    }

    /** Ours comes first. */
    static List<Contender> all(Path checkout) throws IOException, InterruptedException {
        Path ours = checkout.resolve("node/target/dist/bin/redshank-server");
        return List.of(
                new Contender("Redshank", ours.toAbsolutePath().toString()),
                new Contender("Redis", Machine.peer(checkout, "redis-server")),
                new Contender("Valkey", Machine.peer(checkout, "valkey-to-measure")));
    }
}
