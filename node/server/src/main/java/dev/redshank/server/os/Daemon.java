package dev.redshank.server.os;

import dev.redshank.config.CommandLine;
import dev.redshank.config.StartupException;
import dev.redshank.memory.CFunction;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code daemonize yes}. A JVM cannot fork, so the node starts itself again, and that process leaves the session. */
public final class Daemon {
    private static final String MARK = "redshank.daemon";

    private Daemon() {}

    public static boolean isThisProcess() {
        return Boolean.getBoolean(MARK);
    }

    public static void launch(Class<?> mainClass, CommandLine commandLine, List<String> arguments) {
        if (commandLine.readsStandardInput()) {
            throw new StartupException("daemonize yes cannot be combined with a config on standard input");
        }
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(
                List.of("-D" + MARK + "=true", "-cp", System.getProperty("java.class.path"), mainClass.getName()));
        command.addAll(arguments);
        try {
            new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            throw new StartupException("cannot start in the background: " + Disk.describe(e));
        }
    }

    /** Leaves the terminal's session, so that Ctrl-C there does not reach the node. */
    public static void leaveSession() {
        CFunction.named("setsid").forInt(0, 0, 0);
    }
}
