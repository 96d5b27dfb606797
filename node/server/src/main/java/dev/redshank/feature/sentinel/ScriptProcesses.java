package dev.redshank.feature.sentinel;

import static java.util.Objects.requireNonNull;

import dev.redshank.config.WorkingDirectory;
import dev.redshank.log.Log;
import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.sentinel.ScriptCall;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;

/** Runs scripts as child processes, without a shell. They start in {@code dir} and share this process's output. */
public final class ScriptProcesses {
    /** For a script that could not be started. Like any status from 2 up, it is not tried again. */
    private static final int NOT_STARTED = 2;

    private final OperatingSystem system;
    private final WorkingDirectory directory;
    private final Log log;
    private final Loop loop;
    private final Map<ScriptCall, Process> processes = new HashMap<>();

    public ScriptProcesses(OperatingSystem system, WorkingDirectory directory, Log log, Loop loop) {
        this.system = system;
        this.directory = directory;
        this.log = log;
        this.loop = loop;
    }

    boolean isExecutable(String path) {
        Path file = directory.resolve(path);
        return Files.isRegularFile(file) && Files.isExecutable(file);
    }

    void start(ScriptCall run, IntConsumer whenEnded) {
        List<String> command =
                new ArrayList<>(run.command().stream().map(Text::toUnicode).toList());
        command.set(0, directory.resolve(run.command().getFirst()).toString());
        Path workingDirectory = directory.path();
        AtomicReference<Process> started = new AtomicReference<>();
        loop.offload("scripts", () -> started.set(system.start(command, workingDirectory)), failure -> {
            if (failure.isPresent()) {
                log.warning("Cannot run " + run.command().getFirst() + ": " + Disk.describe(failure.get()));
                whenEnded.accept(NOT_STARTED);
            } else {
                watch(run, requireNonNull(started.get()), whenEnded);
            }
        });
    }

    void kill(ScriptCall run) {
        Process process = processes.get(run);
        if (process != null) {
            process.toHandle().destroyForcibly();
        }
    }

    private void watch(ScriptCall run, Process process, IntConsumer whenEnded) {
        processes.put(run, process);
        run.startedAs(process.pid());
        var _ = process.onExit()
                .thenRun(() -> loop.post(() -> {
                    processes.remove(run);
                    whenEnded.accept(process.exitValue());
                }));
    }
}
