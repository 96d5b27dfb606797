package dev.redshank.store;

import dev.redshank.memory.Slice;
import dev.redshank.store.pack.Listpack;
import dev.redshank.type.builtin.BuiltInTypes;
import dev.redshank.type.hash.HashValue;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListValue;
import dev.redshank.type.set.SetValue;
import dev.redshank.type.stream.ConsumerGroup;
import dev.redshank.type.stream.GroupConsumer;
import dev.redshank.type.stream.PendingEntry;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import dev.redshank.type.stream.Trim;
import dev.redshank.type.string.StringType;
import dev.redshank.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Seeded writes to a few keys of every type and layout. Two keyspaces that get the same seed end up equal. */
final class RandomWrites {
    private static final List<ValueType> TYPES = BuiltInTypes.ALL.all();
    private static final long FAR_FUTURE_MS = 4_000_000_000_000L;

    private final ScopedKeyspace store;
    private final Database database;
    private final SplittableRandom random;

    RandomWrites(ScopedKeyspace store, long seed) {
        this.store = store;
        this.database = store.keyspace.database(0);
        this.random = new SplittableRandom(seed);
        store.settings.listMaxListpackSize.set(8);
        store.settings.listCompressDepth.set((int) seed % 2);
        store.settings.streamNodeMaxEntries.set(2L);
        store.settings.hashMaxListpackEntries.set(8L);
        store.settings.zsetMaxListpackEntries.set(8L);
        store.settings.setMaxListpackEntries.set(8L);
    }

    /** Gives each type a value large enough for several levels of its structure, beside many strings. */
    void fill(int elements) {
        for (ValueType type : TYPES) {
            for (int i = 0; i < elements; i++) {
                String key = type.equals(StringType.DEFINITION) ? "s" + i : type + "0";
                store.inScope(() -> add(store.bytes(key), type));
            }
        }
    }

    void next() {
        ValueType type = TYPES.get(random.nextInt(TYPES.size()));
        int choice = random.nextInt(400);
        store.inScope(() -> {
            Slice key = store.bytes(type + "" + random.nextInt(3));
            Value value = database.lookupForWrite(key);
            if (value == null || choice >= 130) {
                add(key, type);
            } else if (choice >= 10) {
                remove(value);
            } else if (choice >= 2) {
                value.setExpiry(value.expires() ? Database.NO_EXPIRY : FAR_FUTURE_MS);
            } else if (choice == 1) {
                database.detach(value, store.bytes(type + "" + random.nextInt(3)));
                database.install(value);
            } else {
                database.delete(value);
            }
        });
    }

    /** All that commands can see of a value, read through each of its indexes. */
    static String describe(Value value) {
        List<String> parts = new ArrayList<>();
        switch (value.type().name()) {
            case "string" -> parts.add(value.payload().toString());
            case "list" -> new ListValue(value).forEach(element -> parts.add(element.toString()));
            case "set" -> new SetValue(value).forEach(member -> parts.add(member.toString()));
            case "hash" -> {
                HashValue hash = new HashValue(value);
                hash.forEach(() -> parts.add(hash.field().toString() + "=" + hash.value() + "@" + hash.expiresAt()));
            }
            case "zset" -> {
                SortedSetValue set = new SortedSetValue(value);
                SortedSetValue other = new SortedSetValue(value);
                set.forEach((member, score) -> parts.add(member + "=" + score + "#" + other.rank(member)));
            }
            case "stream" -> describe(new StreamValue(value), parts);
            default -> throw new AssertionError("these writes do not cover every type");
        }
        return value.expiresAt() + " " + parts;
    }

    private static void describe(StreamValue stream, List<String> parts) {
        stream.forEachNode((id, listpack) -> parts.add(id + "=" + listpack));
        for (int i = 0; i < stream.groups().size(); i++) {
            ConsumerGroup group = stream.groups().get(i);
            for (int c = 0; c < group.consumerCount(); c++) {
                for (PendingEntry entry : group.pendingFrom(StreamId.MIN, group.consumer(c))) {
                    parts.add(group.name() + ":" + entry.id() + ":"
                            + entry.owner().name());
                }
            }
        }
    }

    private void add(Slice key, ValueType type) {
        Value found = database.lookupForWrite(key);
        Value value = found == null ? database.create(key, type, 0) : found;
        Slice name = name();
        switch (type.name()) {
            case "string" -> database.setString(key, value, text(), Database.NO_EXPIRY);
            case "list" -> {
                if (found == null) {
                    new Listpack(value, store.keyspace.storage().scratch()).clear();
                }
                new ListValue(value).push(End.values()[random.nextInt(2)], text());
            }
            case "set" -> (found == null ? SetValue.create(value) : new SetValue(value)).add(name);
            case "hash" -> {
                HashValue hash = found == null ? HashValue.create(value) : new HashValue(value);
                hash.set(name, text());
                if (random.nextInt(4) == 0) {
                    hash.setExpiry(name, FAR_FUTURE_MS + random.nextInt(1000));
                }
            }
            case "zset" -> {
                SortedSetValue set = found == null ? SortedSetValue.create(value) : new SortedSetValue(value);
                set.remove(name);
                set.insert(name, random.nextInt(20));
            }
            case "stream" -> append(found == null ? StreamValue.create(value) : new StreamValue(value));
            default -> throw new AssertionError("these writes do not cover every type");
        }
    }

    private void append(StreamValue stream) {
        StreamId id = stream.lastId().next();
        stream.append(id, store.request(List.of("f", "v" + id)), 0);
        Slice groupName = store.bytes("g" + random.nextInt(3));
        Slice consumerName = store.bytes("c" + random.nextInt(5));
        ConsumerGroup found = stream.groups().find(groupName);
        ConsumerGroup group = found == null ? stream.groups().add(groupName, id, 0) : found;
        GroupConsumer consumer = group.findConsumer(consumerName);
        group.put(new PendingEntry(id, consumer == null ? group.addConsumer(consumerName, 0, 0) : consumer, 0, 1));
    }

    private void remove(Value value) {
        switch (value.type().name()) {
            case "string" -> value.resize(value.payload().length() / 2);
            case "list" -> {
                ListValue list = new ListValue(value);
                list.drop(End.values()[random.nextInt(2)], Math.min(list.size() - 1, random.nextInt(20)));
            }
            case "set" -> new SetValue(value).remove(name());
            case "hash" -> new HashValue(value).remove(name());
            case "zset" -> {
                SortedSetValue set = new SortedSetValue(value);
                int from = random.nextInt(set.size());
                set.removeRange(from, Math.min(set.size() - 1, from + random.nextInt(80)));
            }
            case "stream" -> shorten(new StreamValue(value));
            default -> throw new AssertionError("these writes do not cover every type");
        }
    }

    private void shorten(StreamValue stream) {
        stream.trim(new Trim(Math.max(0, stream.length() - 5), StreamId.MIN, false, 0));
        if (stream.groups().size() > 0) {
            ConsumerGroup group =
                    stream.groups().get(random.nextInt(stream.groups().size()));
            if (random.nextInt(8) == 0 || group.consumerCount() == 0) {
                stream.groups().remove(group);
            } else {
                group.removeConsumer(group.consumer(random.nextInt(group.consumerCount())));
            }
        }
    }

    private Slice name() {
        return store.bytes("n" + random.nextInt(20_000));
    }

    private Slice text() {
        return store.bytes(("t" + random.nextInt(100)).repeat(random.nextInt(random.nextInt(100) == 0 ? 4000 : 20)));
    }
}
