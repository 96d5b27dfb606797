package dev.redshank.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.redshank.store.KeyScan;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Value;
import dev.redshank.type.hash.HashType;
import dev.redshank.type.hash.HashValue;
import dev.redshank.type.list.ListValue;
import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.StreamCursor;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import dev.redshank.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** All that a value holds, as lines that do not depend on its layout. It reads any keyspace, without commands. */
public final class ValueText {
    private ValueText() {}

    /** Each key of database 0 with its expiry and value. */
    public static Map<String, List<String>> of(Keyspace keyspace) {
        Map<String, List<String>> keys = new TreeMap<>();
        long scope = keyspace.openScope();
        KeyScan.all(keyspace.database(0), value -> {
            List<String> lines = of(value);
            lines.add("expires at " + value.expiresAt());
            keys.put(value.key().toString(), lines);
        });
        keyspace.closeScope(scope);
        return keys;
    }

    public static List<String> of(Value value) {
        List<String> lines = new ArrayList<>();
        switch (value.type().name()) {
            case "string" -> lines.add(value.payload().toString());
            case "list" -> new ListValue(value).forEach(element -> lines.add(element.toString()));
            case "set" -> new SetValue(value).forEach(member -> lines.add(member.toString()));
            case "hash" -> {
                HashValue hash = new HashValue(value);
                hash.forEach(() -> lines.add(hash.field().toString() + "=" + hash.value() + "@" + hash.expiresAt()));
            }
            case "zset" -> new SortedSetValue(value).forEach((member, score) -> lines.add(member + "=" + score));
            case "stream" -> addStream(new StreamValue(value), lines);
            default -> throw new AssertionError("no text for the type " + value.type());
        }
        if (value.is(SetType.DEFINITION) || value.is(HashType.DEFINITION)) {
            lines.sort(null);
        }
        return lines;
    }

    /** Fails with the first difference, because the whole values would drown it. */
    public static void assertSame(Map<String, List<String>> actual, Map<String, List<String>> expected) {
        assertThat(actual.keySet()).isEqualTo(expected.keySet());
        expected.forEach((key, lines) -> {
            List<String> found = actual.get(key);
            for (int i = 0; i < Math.min(lines.size(), found.size()); i++) {
                if (!found.get(i).equals(lines.get(i))) {
                    fail("line %d of %s is %.200s, not %.200s", i, key, found.get(i), lines.get(i));
                }
            }
            assertThat(found.size()).as("the lines of %s", key).isEqualTo(lines.size());
        });
    }

    private static void addStream(StreamValue stream, List<String> lines) {
        lines.add(List.of(stream.length(), stream.lastId(), stream.maxDeletedId(), stream.entriesAdded())
                .toString());
        for (StreamCursor entry = stream.range(StreamId.MIN, StreamId.MAX, false); entry.next(); ) {
            lines.add(entry.id().toString());
            entry.forEachFieldAndValue(word -> lines.add(word.toString()));
        }
        for (int i = 0; i < stream.producers().size(); i++) {
            String producer = stream.producers().name(i).toString();
            stream.producers().forEachId(i, (id, entry) -> lines.add(producer + " " + id + " " + entry));
        }
        for (int i = 0; i < stream.groups().size(); i++) {
            ConsumerGroup group = stream.groups().get(i);
            lines.add(group.name() + " " + group.lastId() + " " + group.entriesRead());
            group.forEachReleased(entry -> lines.add("released " + entry.id() + " " + entry.deliveries()));
            for (int c = 0; c < group.consumerCount(); c++) {
                GroupConsumer consumer = group.consumer(c);
                lines.add(consumer.name() + " " + consumer.seenAt() + " " + consumer.activeAt());
                for (PendingEntry entry : group.pendingFrom(StreamId.MIN, consumer)) {
                    lines.add(entry.id() + " " + entry.deliveredAt() + " " + entry.deliveries());
                }
            }
        }
    }
}
