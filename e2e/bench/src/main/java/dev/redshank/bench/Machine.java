package dev.redshank.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** The Linux host: the two cores that a run uses, its programs, and what {@code /proc} says. */
record Machine(String serverCore, String clientCore) {
    private static final int COMMAND_LIMIT_MINUTES = 10;
    private static final int STEAL_COLUMN = 8;
    private static final int TICK_MS = 10;

    /** Takes the first and the last of the cores that this process may use. */
    static Machine detect() throws IOException {
        Path status = Path.of("/proc/self/status");
        if (!Files.exists(status)) {
            throw new BenchException("the benchmark pins processes and reads /proc, so it needs Linux");
        }
        List<String> cores =
                List.of(field(status, "Cpus_allowed_list").orElseThrow().split("[,-]", -1));
        return new Machine(cores.getFirst(), cores.getLast());
    }

    String bothCores() {
        return serverCore + "," + clientCore;
    }

    /** Keeps this process off the server's core. */
    void pinSelf() throws IOException, InterruptedException {
        if (serverCore.equals(clientCore)) {
            throw new BenchException("the benchmark needs two cores, one for the server and one for the client");
        }
        String pid = String.valueOf(ProcessHandle.current().pid());
        run(List.of("taskset", "--all-tasks", "--pid", "--cpu-list", clientCore, pid));
    }

    String describe() throws IOException {
        String processor = field(Path.of("/proc/cpuinfo"), "model name").orElse(System.getProperty("os.arch"));
        return "%s, Linux %s; server on core %s, client on core %s"
                .formatted(processor, System.getProperty("os.version"), serverCore, clientCore);
    }

    /** For how long, in all, a virtual machine's host has kept its cores waiting. */
    static Duration stolenTime() throws IOException {
        String[] totals = Files.readAllLines(Path.of("/proc/stat")).getFirst().split(" +", -1);
        return Duration.ofMillis(Long.parseLong(totals[STEAL_COLUMN]) * TICK_MS);
    }

    static long residentBytes(long pid) throws IOException {
        String kilobytes = field(Path.of("/proc/" + pid + "/status"), "VmRSS").orElseThrow();
        return 1024 * Long.parseLong(kilobytes.replace(" kB", ""));
    }

    /** Zero for a process that has just ended. */
    static long proportionalBytes(long pid) {
        return statusBytes(pid, "smaps_rollup", "Pss");
    }

    /** A field in kilobytes of a file under /proc, or zero for a process that has just ended. */
    static long statusBytes(long pid, String file, String name) {
        try {
            String kilobytes = field(Path.of("/proc/" + pid, file), name).orElse("0");
            return 1024 * Long.parseLong(kilobytes.replace(" kB", ""));
        } catch (IOException gone) {
            return 0;
        }
    }

    static String peer(Path checkout, String name) throws IOException, InterruptedException {
        return run(List.of(checkout.resolve("scripts/peer").toString(), name)).getLast();
    }

    /** Runs a program to its end and returns the lines that it printed. */
    static List<String> run(List<String> command) throws IOException, InterruptedException {
        Path file = Files.createTempFile("redshank-bench", ".out");
        try {
            Process process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(file.toFile())
                    .start();
            if (!process.waitFor(COMMAND_LIMIT_MINUTES, TimeUnit.MINUTES)) {
                process.destroyForcibly();
                throw new BenchException(String.join(" ", command) + " ran over " + COMMAND_LIMIT_MINUTES + " minutes");
            }
            if (process.exitValue() != 0) {
                throw new BenchException(String.join(" ", command) + " failed:\n" + Files.readString(file));
            }
            return Files.readAllLines(file);
        } finally {
            Files.delete(file);
        }
    }

    private static Optional<String> field(Path file, String name) throws IOException {
        return field(Files.readString(file), name);
    }

    /** Finds a {@code name: value} line, the format of both {@code /proc} and INFO. */
    static Optional<String> field(String text, String name) {
        return text.lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2 && parts[0].strip().equals(name))
                .map(parts -> parts[1].strip())
                .findFirst();
    }
}
