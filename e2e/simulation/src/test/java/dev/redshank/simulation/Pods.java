package dev.redshank.simulation;

import static dev.redshank.simulation.Choices.pick;

import dev.redshank.cluster.topology.NodeId;
import dev.redshank.operator.access.Keyring;
import dev.redshank.operator.plan.Step;
import dev.redshank.operator.reconcile.SimulatedOperator;
import dev.redshank.operator.resources.AuthSecrets;
import dev.redshank.operator.resources.NodeFiles;
import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.topology.Inventory;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.random.RandomGenerator;

/** Stands in for Kubernetes: it keeps each StatefulSet's pods running on their volumes, each new pod at a new address. */
final class Pods implements SimulatedOperator.Kubernetes {
    private static final int SYNC_INTERVAL_MS = 100;
    private static final int MEAN_START_DELAY_MS = 700;

    private final Rig rig;
    private final RandomGenerator random;
    private final ResourceNames names;
    private final String authFile;
    private final int diskDelayMicros;
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final SortedMap<PodIndex, Pod> pods = new TreeMap<>();
    private final SortedMap<PodIndex, RigNode> volumes = new TreeMap<>();
    private final List<Member> members = new ArrayList<>();
    private final Map<RigNode, Member> membersByNode = new HashMap<>();
    private NodeFiles files;
    private int revision;
    private int addresses;

    Pods(Rig rig, RandomGenerator random, ResourceNames names, Keyring keyring) {
        this.rig = rig;
        this.random = random;
        this.names = names;
        this.authFile = AuthSecrets.authFile(keyring);
        this.diskDelayMicros = pick(random, List.of(0, 1000, 20_000));
        sync();
    }

    List<Pod> all() {
        return List.copyOf(pods.values());
    }

    /** The nodes that have started and still have a volume. The list follows them as they come and go. */
    List<Member> members() {
        return Collections.unmodifiableList(members);
    }

    /** Null until the node has started. */
    Member memberOf(RigNode node) {
        return membersByNode.get(node);
    }

    void setRevision(int newRevision) {
        revision = newRevision;
    }

    /** The pod's successor will start empty, under another id. */
    void loseVolume(Pod pod) {
        pod.node().crash();
        pod.delete();
        deleteVolume(pod.index);
    }

    @Override
    public Inventory inventory() {
        List<PodState> described =
                pods.values().stream().map(pod -> pod.describe(revision)).toList();
        return new Inventory(new TreeMap<>(sizes), described, new TreeSet<>(volumes.keySet()), Set.of());
    }

    @Override
    public void store(NodeFiles newFiles) {
        files = newFiles;
    }

    @Override
    public void execute(Step.OnKubernetes step) {
        switch (step) {
            case Step.Resize resize -> sizes.putAll(resize.sizes());
            case Step.RemoveShard remove -> sizes.remove(remove.shard());
            case Step.DeleteVolume delete -> deleteVolume(delete.index());
            case Step.Restart restart ->
                all().stream()
                        .filter(pod -> pod.node().ip().equals(restart.pod().ip()))
                        .forEach(Pod::delete);
            case Step.RetireVolume _, Step.Rebuild _ -> throw new Violation("nothing in these runs calls for " + step);
        }
        matchSizes();
    }

    private void deleteVolume(PodIndex index) {
        members.remove(membersByNode.remove(volumes.remove(index)));
    }

    private void sync() {
        rig.after(SYNC_INTERVAL_MS, this::sync);
        pods.values().forEach(Pod::killIfOverdue);
        pods.values().removeIf(Pod::isGone);
        matchSizes();
        for (Pod pod : all()) {
            boolean isDue = !pod.node().isRunning() && !pod.isHeldDown && !pod.isTerminating();
            if (isDue && random.nextInt(MEAN_START_DELAY_MS) < SYNC_INTERVAL_MS) {
                start(pod);
            }
        }
    }

    private void matchSizes() {
        all().stream()
                .filter(pod -> pod.index.ordinal() >= sizes.getOrDefault(pod.index.shard(), 0))
                .forEach(Pod::delete);
        sizes.forEach((shard, size) -> {
            for (int ordinal = 0; ordinal < size; ordinal++) {
                pods.computeIfAbsent(new PodIndex(shard, ordinal), this::create);
            }
        });
    }

    private Pod create(PodIndex index) {
        RigNode volume = volumes.computeIfAbsent(index, _ -> rig.create().withSlabs());
        volume.setDiskDelay(diskDelayMicros);
        return new Pod(rig, index, volume, "10.0.0." + ++addresses, revision);
    }

    private void start(Pod pod) {
        RigNode node = pod.node();
        // A node that crashed before it had written nodes.conf comes back under another id.
        members.remove(membersByNode.remove(node));
        pod.start(files.toConfigMap(names, Map.of()).getData(), authFile);
        if (node.isRunning()) {
            NodeId id =
                    node.process().cluster().topology().orElseThrow().myself().id();
            members.add(new Member(node, id, pod.index.shard(), pod.zone()));
            membersByNode.put(node, members.getLast());
        }
    }
}
