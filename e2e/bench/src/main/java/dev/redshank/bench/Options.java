package dev.redshank.bench;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "make bench ARGS=",
        description = "Measures Redshank, Redis and Valkey in one run.",
        showDefaultValues = true,
        sortOptions = false)
final class Options {
    @Option(names = "--keys", description = "Keys in each server.")
    int keys = 3_000_000;

    @Option(names = "--rounds", description = "Rounds, each with new server processes.")
    int rounds = 3;

    @Option(names = "--seconds", description = "Length of one measurement.")
    double seconds = 4;

    @Option(names = "--warm-up", description = "Server CPU-seconds of the same load before each measurement.")
    double warmUpSeconds = 5;

    @Option(names = "--only", description = "Run only the loads whose name holds this regular expression.")
    String only = "";

    @Option(names = "--one-slot", description = "Give all strings one hash tag.")
    boolean oneSlot;

    @Option(names = "--chart", description = "Also draw the request ratios into this SVG file.")
    @Nullable
    Path chart;

    @Option(names = "--persistence", description = "Measure saving, syncing and loading instead of requests.")
    boolean persistence;

    @Option(names = "--failover", description = "Measure how long writes stop when a primary does, instead.")
    boolean failover;

    @Option(names = "--migration", description = "Measure moving slots instead.")
    boolean migration;

    @Option(names = "--durable", description = "Measure what durable mode costs writes and reads, instead.")
    boolean durable;

    @Option(names = "--scaling", description = "Compare the keys with ten times as many, and with one slot, instead.")
    boolean scaling;

    @Option(names = "--stalls", description = "Measure the longest waits in filling, expiry and eviction instead.")
    boolean stalls;

    @Option(
            names = "--big-keys",
            description = "Measure saving, syncing and moving one big key, beside Redis 8, instead.")
    boolean bigKeys;

    @Option(names = "--memory", description = "Measure resident memory instead.")
    boolean memory;

    @Option(names = "--idle", description = "Measure starting and doing nothing instead.")
    boolean idle;

    @Option(names = "--quick", description = "Overrides keys, rounds and times, to prove the set-up with a cold JVM.")
    boolean quick;

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    boolean help;

    /** Applies {@code --quick} and checks the result. */
    void settle() {
        if (quick) {
            keys = 100_000;
            rounds = 1;
            seconds = 0.5;
            warmUpSeconds = 0.5;
        }
        if (keys < 1 || rounds < 1 || !(seconds > 0) || !(warmUpSeconds >= 0)) {
            throw new BenchException("--keys, --rounds and --seconds must be positive, and --warm-up not negative");
        }
    }

    Duration warmUp() {
        return Duration.ofMillis((long) (warmUpSeconds * 1000));
    }
}
