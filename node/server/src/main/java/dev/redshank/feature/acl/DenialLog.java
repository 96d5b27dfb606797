package dev.redshank.feature.acl;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.Info;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Text;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ReplyTree;
import dev.redshank.resp.ReplyWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** ACL LOG, and the counts of denials in INFO. */
public final class DenialLog {
    private static final int MAX_FIELD_BYTES = 1024;
    private static final long MAX_ENTRIES = HeapShare.LIMIT_BYTES / (4 * MAX_FIELD_BYTES);
    private static final int MERGE_DEPTH = 10;
    private static final long MERGE_WINDOW_MS = 60_000;

    private record Subject(Denial.Reason reason, String context, String object, String userName) {}

    private record Item(Subject subject, long id, long count, String clientInfo, long createdMs, long updatedMs) {}

    private final Function<Client, String> describeClient;
    private final AccessSettings settings;
    private final Clock clock;
    private final Deque<Item> newestFirst = new ArrayDeque<>();
    private final Map<Denial.Reason, Long> counts = new EnumMap<>(Denial.Reason.class);
    private long nextId;

    public DenialLog(Function<Client, String> describeClient, AccessSettings settings, Clock clock) {
        this.describeClient = describeClient;
        this.settings = settings;
        this.clock = clock;
    }

    void add(Client client, String userName, Denial denial, boolean inScript) {
        counts.merge(denial.reason(), 1L, Long::sum);
        String context = inScript ? "lua" : client.transaction().isOpen() ? "multi" : "toplevel";
        Subject subject = new Subject(denial.reason(), context, shorten(denial.object()), shorten(userName));
        String clientInfo = shorten(describeClient.apply(client));
        long now = clock.unixMs();
        Optional<Item> similar = newestFirst.stream()
                .limit(MERGE_DEPTH)
                .filter(item -> item.subject().equals(subject) && now - item.updatedMs() <= MERGE_WINDOW_MS)
                .findFirst();
        similar.ifPresent(newestFirst::remove);
        newestFirst.addFirst(
                similar.map(item -> new Item(subject, item.id(), item.count() + 1, clientInfo, item.createdMs(), now))
                        .orElseGet(() -> new Item(subject, nextId++, 1, clientInfo, now, now)));
        while (newestFirst.size() > Math.min(MAX_ENTRIES, settings.maxLogEntries.get())) {
            newestFirst.removeLast();
        }
    }

    void run(Call call) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        if (call.is(2, "reset")) {
            newestFirst.clear();
            call.reply().ok();
            return;
        }
        int count = Math.clamp(call.count() == 3 ? call.longArg(2) : 10, 0, newestFirst.size());
        call.reply().array(count);
        newestFirst.stream().limit(count).forEach(item -> write(item, call.reply()));
    }

    void describe(Info info) {
        for (Denial.Reason reason : Denial.Reason.values()) {
            String label = switch (reason) {
                case COMMAND -> "cmd";
                case DATABASE -> "db";
                default -> reason.label();
            };
            info.add(Info.Section.STATS, "acl_access_denied_" + label, counts.getOrDefault(reason, 0L));
        }
    }

    void resetCounts() {
        counts.clear();
    }

    private void write(Item item, ReplyWriter reply) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("count", item.count());
        fields.put("reason", item.subject().reason().label());
        fields.put("context", item.subject().context());
        fields.put("object", item.subject().object());
        fields.put("username", item.subject().userName());
        fields.put("age-seconds", (clock.unixMs() - item.updatedMs()) / 1000.0);
        fields.put("client-info", item.clientInfo());
        fields.put("entry-id", item.id());
        fields.put("timestamp-created", item.createdMs());
        fields.put("timestamp-last-updated", item.updatedMs());
        ReplyTree.write(reply, fields);
    }

    private static String shorten(String text) {
        return Text.truncate(text, MAX_FIELD_BYTES);
    }
}
