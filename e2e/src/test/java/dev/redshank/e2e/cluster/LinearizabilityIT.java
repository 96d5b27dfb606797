package dev.redshank.e2e.cluster;

import static dev.redshank.e2e.cluster.LanCluster.SHARDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Lan;
import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Clients read and write while {@link Havoc} injects faults, and Porcupine checks their history. The history and the
 * nodes' logs stay in {@code e2e/target/histories}. {@code make histories} runs it for longer.
 */
@Tag("slow")
class LinearizabilityIT {
    /** How many faults a long run has. Without it, a few faults strike the only shard that has two replicas. */
    private static final int FAULTS = Integer.getInteger("redshank.faults", 0);

    private static final List<Fault> FEW_FAULTS = List.of(
            Fault.SLOT_MOVE,
            Fault.SAFE_TAKEOVER,
            Fault.PAUSE,
            Fault.UNNOTICED_PARTITION,
            Fault.MANUAL_FAILOVER,
            Fault.REPLACEMENT,
            Fault.SHARD_KILL);
    private static final int STRUCK_SHARDS = FAULTS > 0 ? SHARDS : 1;
    private static final long SEED = Long.getLong("redshank.seed", 1);

    /** One round is enough, unless a failover of the machine's making turns the chosen primary into a replica. */
    private static final int CONTROL_ROUNDS = 3;

    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private final RandomGenerator random = new SplittableRandom(SEED);
    private Path directory;
    private HistoryChecker checker;

    @BeforeEach
    void buildChecker() throws IOException {
        Path histories = Files.createDirectories(Product.ROOT.resolve("e2e/target/histories"));
        directory = Files.createTempDirectory(histories, "seed-" + SEED + "-");
        checker = HistoryChecker.build(directory);
    }

    /** The control runs on the same processes, because forming a cluster takes longer than its fault. */
    @Test
    void durableModeIsLinearizableAndTheDefaultModeIsNot() throws IOException {
        try (Lan lan = new Lan(SERVERS)) {
            LanCluster cluster = new LanCluster(lan, 2 * SHARDS + STRUCK_SHARDS);
            try {
                Tool.Result durable =
                        run("durable", lan, cluster, FAULTS > 0 ? Fault.sequence(FAULTS, random) : FEW_FAULTS);
                assertThat(durable.status()).as(durable.output()).isEqualTo(HistoryChecker.LINEARIZABLE);

                cluster.endDurableMode();
                int control = HistoryChecker.LINEARIZABLE;
                for (int round = 1; round <= CONTROL_ROUNDS && control == HistoryChecker.LINEARIZABLE; round++) {
                    control = run("control" + round, lan, cluster, List.of(Fault.UNNOTICED_PARTITION))
                            .status();
                }
                assertThat(control).as("the verdict on the default mode").isEqualTo(HistoryChecker.VIOLATED);
            } finally {
                cluster.copyLogsTo(directory);
            }
        }
    }

    private Tool.Result run(String name, Lan lan, LanCluster cluster, List<Fault> faults) throws IOException {
        Path file = directory.resolve(name + ".tsv");
        System.out.println("Recording " + file);
        cluster.awaitWhole();
        try (History history = new History(file);
                Workload workload = new Workload(cluster.nodes(), name, history)) {
            workload.awaitProgress();
            inject(faults, new Havoc(lan, cluster, workload, random));
            workload.finish();
            System.out.println("Operations: " + history.summary());
        }
        Tool.Result verdict = checker.check(file, Duration.ofMinutes(1));
        System.out.println(verdict.output().lines().toList().getLast());
        return verdict;
    }

    private void inject(List<Fault> faults, Havoc havoc) {
        Map<Fault, Integer> counts = new EnumMap<>(Fault.class);
        int failovers = 0;
        long startNanos = System.nanoTime();
        for (int i = 0; i < faults.size(); i++) {
            Fault fault = faults.get(i);
            int shard = random.nextInt(STRUCK_SHARDS);
            System.out.printf(
                    "%tT.%<tL fault %d: %s in shard %d%n", LocalTime.now(ZoneId.systemDefault()), i + 1, fault, shard);
            failovers += havoc.strike(fault, shard) ? 1 : 0;
            counts.merge(fault, 1, Integer::sum);
        }
        long seconds = Duration.ofNanos(System.nanoTime() - startNanos).toSeconds();
        System.out.printf("Faults: %d in %d s, %s%nFailovers: %d%n", faults.size(), seconds, counts, failovers);
    }
}
