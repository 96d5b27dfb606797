package dev.redshank.cluster.topology;

import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** The 40-character name of a node or of a shard. */
public record NodeId(String text) implements Comparable<NodeId> {
    public static final int LENGTH = 40;

    public NodeId {
        if (!isValid(text)) {
            throw new IllegalArgumentException("an id must be 40 lower-case letters or digits");
        }
    }

    public static boolean isValid(String text) {
        if (text.length() != LENGTH) {
            return false;
        }
        for (int i = 0; i < LENGTH; i++) {
            char c = text.charAt(i);
            if ((c < '0' || c > '9') && (c < 'a' || c > 'z')) {
                return false;
            }
        }
        return true;
    }

    public static NodeId random(RandomGenerator random) {
        byte[] bytes = new byte[LENGTH / 2];
        random.nextBytes(bytes);
        return new NodeId(HexFormat.of().formatHex(bytes));
    }

    @Override
    public int compareTo(NodeId other) {
        return text.compareTo(other.text);
    }

    @Override
    public String toString() {
        return text;
    }
}
