package dev.redshank.rig;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.memory.Slice;
import dev.redshank.store.SlotCursor;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.TreeSet;

/** Names, writes and lists the keys of a given slot. */
public final class SlotKeys {
    private static final String[] TAGS = findTags();

    private SlotKeys() {}

    /** A key in the slot. It is a hash tag, so that any suffix makes another key of the slot. */
    public static String keyOf(int slot) {
        return "{" + TAGS[slot] + "}";
    }

    /** Sets the key, even in a slot that the node only imports, and waits until this many replicas have it. */
    public static void put(RigNode node, String key, int replicas) {
        node.client().run("ASKING", "SET " + key + " v", "WAIT " + replicas + " 0");
    }

    /** The node's keys of the slot, with those that are hidden from clients. */
    public static Set<String> keysIn(RigNode node, int slot) {
        Set<String> keys = new TreeSet<>();
        SlotCursor cursor = new SlotCursor(node.keyspace().database(0));
        long scope = node.keyspace().openScope();
        cursor.start(slot);
        while (!cursor.isAtEnd()) {
            cursor.step(64, value -> keys.add(value.key().toString()));
        }
        node.keyspace().closeScope(scope);
        return keys;
    }

    private static String[] findTags() {
        String[] tags = new String[SlotSet.SLOT_COUNT];
        ByteBuffer bytes = ByteBuffer.allocateDirect(16);
        for (int i = 0, missing = tags.length; missing > 0; i++) {
            String tag = Integer.toString(i);
            int slot = new Slice()
                    .view(bytes.put(0, tag.getBytes(ISO_8859_1)), 0, tag.length())
                    .slot();
            if (tags[slot] == null) {
                tags[slot] = tag;
                missing--;
            }
        }
        return tags;
    }
}
