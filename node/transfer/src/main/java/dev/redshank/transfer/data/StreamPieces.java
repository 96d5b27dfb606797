package dev.redshank.transfer.data;

import dev.redshank.store.stream.Group;
import dev.redshank.store.stream.Pending;
import dev.redshank.store.stream.StreamCursor;
import dev.redshank.store.stream.StreamId;
import dev.redshank.store.stream.StreamValue;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The commands that build a stream with its groups. No command makes a deleted entry pending, so such entries are added
 * back, claimed and deleted again. Only the times at which consumers were last seen are lost.
 */
final class StreamPieces {
    /** Exists only long enough to make a stream that has no entry. */
    private static final String CREATOR = "redshank-import";

    private final StreamValue stream;
    private final String key;
    private final Consumer<List<String>> commands;
    private final NavigableSet<StreamId> deletedButPending = new TreeSet<>();

    StreamPieces(StreamValue stream, String key, Consumer<List<String>> commands) {
        this.stream = stream;
        this.key = key;
        this.commands = commands;
    }

    void write() {
        forEachGroup(group -> group.pendingFrom(StreamId.MIN, null).forEach(pending -> {
            if (stream.find(pending.id()) == null) {
                deletedButPending.add(pending.id());
            }
        }));
        send("XGROUP", "CREATE", key, CREATOR, "0", "MKSTREAM");
        send("XGROUP", "DESTROY", key, CREATOR);
        writeEntries();
        forEachGroup(this::writeGroup);
        // Trimming, unlike XDEL, leaves the greatest deleted id alone.
        if (stream.length() == 0) {
            send("XTRIM", key, "MAXLEN", "0");
        } else {
            send("XTRIM", key, "MINID", stream.firstId());
            deletedButPending.tailSet(stream.firstId()).forEach(id -> send("XDEL", key, id));
        }
        send(
                "XSETID",
                key,
                stream.lastId(),
                "ENTRIESADDED",
                stream.entriesAdded(),
                "MAXDELETEDID",
                stream.maxDeletedId());
    }

    private void writeEntries() {
        NavigableSet<StreamId> standIns = new TreeSet<>(deletedButPending);
        StreamCursor entries = stream.range(StreamId.MIN, StreamId.MAX, false);
        while (entries.next()) {
            addStandIns(standIns.headSet(entries.id()));
            List<String> words =
                    new ArrayList<>(List.of("XADD", key, entries.id().toString()));
            entries.forEachFieldAndValue(word -> words.add(Decoder.text(word)));
            commands.accept(words);
        }
        addStandIns(standIns);
    }

    private void addStandIns(Set<StreamId> ids) {
        ids.forEach(id -> send("XADD", key, id, "", ""));
        ids.clear();
    }

    private void writeGroup(Group group) {
        String name = Decoder.text(group.name());
        send("XGROUP", "CREATE", key, name, group.lastId(), "ENTRIESREAD", group.entriesRead());
        for (int i = 0; i < group.consumerCount(); i++) {
            send(
                    "XGROUP",
                    "CREATECONSUMER",
                    key,
                    name,
                    Decoder.text(group.consumer(i).name()));
        }
        for (Pending pending : group.pendingFrom(StreamId.MIN, null)) {
            List<String> claim =
                    words("XCLAIM", key, name, Decoder.text(pending.owner().name()), 0, pending.id());
            claim.addAll(words("TIME", pending.deliveredAt(), "RETRYCOUNT", pending.deliveries(), "FORCE", "JUSTID"));
            commands.accept(claim);
        }
    }

    private void forEachGroup(Consumer<Group> action) {
        for (int i = 0; i < stream.groups().size(); i++) {
            action.accept(stream.groups().get(i));
        }
    }

    private void send(Object... command) {
        commands.accept(words(command));
    }

    private static List<String> words(Object... words) {
        return Stream.of(words).map(String::valueOf).collect(Collectors.toCollection(ArrayList::new));
    }
}
