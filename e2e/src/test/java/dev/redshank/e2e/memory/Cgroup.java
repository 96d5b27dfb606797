package dev.redshank.e2e.memory;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** A memory cgroup, v1 or v2, with a limit and no swap. It is made as close below this process's own as the kernel allows. */
final class Cgroup implements AutoCloseable {
    private static final Path MOUNT = Path.of("/sys/fs/cgroup");
    private static final boolean IS_V1 = Files.exists(MOUNT.resolve("memory/memory.limit_in_bytes"));
    private static final boolean IN_CI = System.getenv("CI") != null;
    private static final String AS_ROOT = IN_CI && !"root".equals(System.getProperty("user.name")) ? "sudo -n " : "";

    private final Path directory;

    /** Where none can be made, this fails the test in CI, and skips it elsewhere. */
    Cgroup(long limitBytes) throws IOException {
        Assumptions.assumeTrue(Files.exists(MOUNT) || IN_CI, "this system has no cgroups");
        directory = parent().resolve("redshank-test-" + UUID.randomUUID());
        Tool.Result made = shell("mkdir \"$1\"", directory);
        Assumptions.assumeTrue(made.status() == 0 || IN_CI, made.output());
        write(IS_V1 ? "memory.limit_in_bytes" : "memory.max", limitBytes);
        String swap = IS_V1 ? "memory.swappiness" : "memory.swap.max";
        if (Files.exists(directory.resolve(swap))) {
            write(swap, 0);
        }
    }

    /** For {@link dev.redshank.e2e.support.Server#withLauncher}. */
    String[] launcher() {
        String script = "echo $$ | " + AS_ROOT + "tee \"$0\" >/dev/null && exec \"$@\"";
        return new String[] {
            "sh", "-c", script, directory.resolve("cgroup.procs").toString()
        };
    }

    /** Its processes must have ended. */
    @Override
    public void close() {
        eventually(() -> assertThat(shell("rmdir \"$1\"", directory).output()).isEmpty());
    }

    private void write(String file, long value) {
        assertThat(shell("sh -c 'echo $1 >\"$2\"' sh \"$1\" \"$2\"", value, directory.resolve(file))
                        .output())
                .isEmpty();
    }

    private static Tool.Result shell(String command, Object... arguments) {
        return Tool.run(Stream.concat(Stream.of("sh", "-c", AS_ROOT + command, "sh"), Stream.of(arguments))
                .toArray());
    }

    /** In v2, a group that holds processes cannot have children with limits. */
    private static Path parent() throws IOException {
        String marker = IS_V1 ? ":memory:" : "0::";
        String own = Files.readAllLines(Path.of("/proc/self/cgroup")).stream()
                .filter(line -> line.contains(marker))
                .map(line -> line.split(":", 3)[2])
                .findFirst()
                .orElse("/");
        Path root = IS_V1 ? MOUNT.resolve("memory") : MOUNT;
        Path group = Path.of(root.toString(), own);
        while (!group.equals(root) && !takesChildren(group)) {
            group = Objects.requireNonNull(group.getParent());
        }
        return group;
    }

    private static boolean takesChildren(Path group) throws IOException {
        return Files.exists(group)
                && (IS_V1
                        || Files.readString(group.resolve("cgroup.subtree_control"))
                                .contains("memory"));
    }
}
