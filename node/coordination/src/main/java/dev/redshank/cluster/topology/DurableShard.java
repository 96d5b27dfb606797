package dev.redshank.cluster.topology;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What a node stores in nodes.conf about its shard's durable mode. The data cannot be the only record of this, because a
 * node may restart empty or from an old file.
 *
 * @param syncReplicas the leader's {@code sync-replicas}, or 0 if the mode is off or nobody has led yet
 * @param members the other nodes that may have acknowledged a write
 */
public record DurableShard(NodeId shard, int syncReplicas, List<NodeId> members) {
    public static final int MAX_MEMBERS = 128;
    public static final int MAX_SYNC_REPLICAS = 16;
    private static final Pattern TEXT = Pattern.compile("[0-9a-z]{40},\\d{1,2}(,[0-9a-z]{40}){0," + MAX_MEMBERS + "}");

    public DurableShard {
        members = members.stream().distinct().limit(MAX_MEMBERS).toList();
    }

    static DurableShard parse(String text) {
        if (!TEXT.matcher(text).matches()) {
            throw new IllegalArgumentException("'durable' is not a shard id, a number and node ids");
        }
        List<String> fields = List.of(text.split(",", -1));

        return new DurableShard(
                new NodeId(fields.get(0)),
                Math.min(MAX_SYNC_REPLICAS, Integer.parseInt(fields.get(1))),
                fields.stream().skip(2).map(NodeId::new).toList());
    }

    @Override
    public String toString() {
        return shard + "," + syncReplicas + members.stream().map(id -> "," + id).collect(Collectors.joining());
    }
}
