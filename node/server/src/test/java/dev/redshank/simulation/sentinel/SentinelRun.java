package dev.redshank.simulation.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Datasets;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * One seed's run: clients write to servers that sentinels watch, while faults come and go. When the faults have ended,
 * all must agree on one primary, and each replica must hold the same data as it.
 */
final class SentinelRun {
    record Outcome(long simulatedMs, int promotions, int acknowledgedWrites, int discards, long trafficChecksum) {}

    private static final int FAULTS = 12;
    private static final List<Integer> SENTINEL_COUNTS = List.of(2, 3, 3, 3, 4, 5);
    private static final List<String> PERSISTENCE =
            List.of("save 3 1", "appendonly yes", "appendonly yes\nappendfsync always");

    private final Rig rig;
    private final Deployment deployment;
    private final Nemesis nemesis;
    private final String shape;
    private int discards;

    private SentinelRun(Rig rig, SplittableRandom random) {
        this.rig = rig;
        int sentinels = SENTINEL_COUNTS.get(random.nextInt(SENTINEL_COUNTS.size()));
        int quorum = 1 + random.nextInt(sentinels / 2 + 1);
        int replicas = 1 + random.nextInt(3);
        String persistence = PERSISTENCE.get(random.nextInt(PERSISTENCE.size()));
        shape = "%d sentinels, quorum %d, %d replicas, %s"
                .formatted(sentinels, quorum, replicas, persistence.replace('\n', ' '));
        deployment = new Deployment(rig, sentinels, quorum, replicas);
        for (RigNode server : deployment.servers()) {
            Deployment.configure(
                    server,
                    persistence,
                    "replica-priority " + (1 + random.nextInt(2)),
                    "repl-backlog-size " + (random.nextBoolean() ? "16kb" : "1mb"),
                    "key-load-delay " + (random.nextBoolean() ? 0 : random.nextInt(1_500_000 / Writer.KEYS)));
        }
        nemesis = new Nemesis(rig, deployment, random.split());
    }

    /** Throws an error that names the seed and lists the faults, with the broken check as its cause. */
    static Outcome run(long seed) {
        try (Rig rig = new Rig(seed)) {
            SentinelRun run = new SentinelRun(rig, new SplittableRandom(~seed));
            try {
                return run.complete();
            } catch (AssertionError | RuntimeException e) {
                String faults = String.join("\n", run.nemesis.injected());
                throw new AssertionError("Seed " + seed + ", " + run.shape + ": " + e.getMessage() + "\n" + faults, e);
            }
        }
    }

    private Outcome complete() {
        deployment.start();
        List<Writer> writers = deployment.servers().stream()
                .map(server -> new Writer(rig, server))
                .toList();
        nemesis.run(FAULTS);
        deployment.converge(this::discardWhatReplicasProtect);
        writers.forEach(Writer::stop);
        checkCopies();
        return new Outcome(
                rig.unixMs() - Rig.START_UNIX_MS,
                deployment.promotions(),
                writers.stream().mapToInt(Writer::acknowledged).sum(),
                discards,
                rig.trafficChecksum());
    }

    /**
     * A replica refuses a primary that has restarted with less data, and no sentinel settles that. So the run does what
     * a person would, and repeats REPLICAOF on such a replica. Even appendfsync always does not rule the case out, because a
     * promoted server may restart with its old replicaof line and with writes that its primary lacks.
     */
    private void discardWhatReplicasProtect() {
        for (RigNode server : deployment.servers()) {
            ReplicationInfo info = ReplicationInfo.of(rig, server);
            if (info.refusesPrimaryWithLessData()) {
                server.connect()
                        .send("REPLICAOF " + info.primaryHost() + " " + server.port())
                        .send("QUIT");
                discards++;
            }
        }
    }

    private void checkCopies() {
        RigNode primary = deployment.primaries().getFirst();
        int replicas = deployment.servers().size() - 1;
        assertThat(primary.client().run("SET last write").number("WAIT " + replicas + " 5000"))
                .as("replicas that have the last write")
                .isEqualTo(replicas);
        Map<String, Object> expected = Datasets.contents(primary);
        for (RigNode server : deployment.servers()) {
            assertThat(Datasets.contents(server))
                    .as("the data of %s", server.ip())
                    .isEqualTo(expected);
        }
    }
}
