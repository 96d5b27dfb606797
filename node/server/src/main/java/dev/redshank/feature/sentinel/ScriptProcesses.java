package dev.redshank.feature.sentinel;

import static java.util.Objects.requireNonNull;

import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import dev.redshank.sentinel.ScriptCall;
import dev.redshank.server.Node;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ObjIntConsumer;

/** Runs scripts as child processes, without a shell. They start in {@code dir} and share this process's output. */
final class ScriptProcesses {
    /** For a script that could not be started. Like any status from 2 up, it is not tried again. */
    private static final int NOT_STARTED = 2;

    private final Node node;
    private final ObjIntConsumer<ScriptCall> whenEnded;
    private final Map<ScriptCall, Process> processes = new HashMap<>();

    ScriptProcesses(Node node, ObjIntConsumer<ScriptCall> whenEnded) {
        this.node = node;
        this.whenEnded = whenEnded;
    }

    boolean isExecutable(String path) {
        Path file = node.settings().persistence.resolve(path);
        return Files.isRegularFile(file) && Files.isExecutable(file);
    }

    void start(ScriptCall run) {
        List<String> command =
                new ArrayList<>(run.command().stream().map(Text::toUnicode).toList());
        command.set(
                0, node.settings().persistence.resolve(run.command().getFirst()).toString());
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(node.settings().persistence.dir.get().toFile())
                .inheritIO()
                .redirectInput(new File("/dev/null"));
        AtomicReference<Process> started = new AtomicReference<>();
        node.loop().offload("scripts", () -> started.set(builder.start()), failure -> {
            if (failure.isPresent()) {
                node.log().warning("Cannot run " + run.command().getFirst() + ": " + Disk.describe(failure.get()));
                whenEnded.accept(run, NOT_STARTED);
            } else {
                watch(run, requireNonNull(started.get()));
            }
        });
    }

    void kill(ScriptCall run) {
        Process process = processes.get(run);
        if (process != null) {
            process.toHandle().destroyForcibly();
        }
    }

    private void watch(ScriptCall run, Process process) {
        processes.put(run, process);
        run.startedAs(process.pid());
        var _ = process.onExit()
                .thenRun(() -> node.loop().post(() -> {
                    processes.remove(run);
                    whenEnded.accept(run, process.exitValue());
                }));
    }
}
