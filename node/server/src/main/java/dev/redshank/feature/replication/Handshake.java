package dev.redshank.feature.replication;

import dev.redshank.resp.Resp;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A replica's handshake with its primary, up to the header of the snapshot. It does no I/O. */
final class Handshake {
    /** What a line from the primary leads to. */
    sealed interface Step {}

    /** Send these commands, if there are any, and wait for the next line. */
    record Send(List<byte[]> commands) implements Step {}

    /** The stream goes on, possibly under a new id. */
    record Continue(Optional<String> id, Optional<Lineage> lineage) implements Step {}

    /** A snapshot follows. It ends with the mark, or else after this many bytes. */
    record Load(SyncPoint point, Optional<String> eofMark, long bytes) implements Step {}

    record Fail(String reason) implements Step {}

    private enum Awaiting {
        PONG,
        AUTH,
        OPTIONS,
        PSYNC,
        SNAPSHOT
    }

    /**
     * The answer that a source gives in place of its history when it has itself discarded the data that the replica
     * has.
     */
    static final String OVERRIDE = "OVERRIDE";

    private static final Step WAIT = new Send(List.of());
    private static final Pattern FULL_RESYNC = Pattern.compile("\\+FULLRESYNC (\\p{XDigit}{40}) (\\d{1,18})");
    private static final Pattern SNAPSHOT = Pattern.compile("\\$(?:EOF:(.{40})|(\\d{1,18}))");
    private static final Pattern CONTINUE = Pattern.compile("\\+CONTINUE(?: (\\p{XDigit}{40}))?");

    private final ReplicationSettings settings;
    private final ReplicationHost host;
    private final History history;
    private final SyncGuard guard;
    private final Supplier<byte[]> psync;
    private Optional<Lineage> sourceLineage = Optional.empty();
    private Awaiting awaiting = Awaiting.PONG;
    private int optionReplies;
    private boolean causedSnapshot;
    private SyncPoint point = new SyncPoint("", 0);

    /** The PSYNC command is built last, when the node's offset is final. */
    Handshake(
            ReplicationSettings settings,
            ReplicationHost host,
            History history,
            SyncGuard guard,
            Supplier<byte[]> psync) {
        this.history = history;
        this.guard = guard;
        this.settings = settings;
        this.host = host;
        this.psync = psync;
    }

    static byte[] greeting() {
        return Resp.command("PING");
    }

    /** Whether the primary has begun a snapshot for this attempt. Redis forks to take one. */
    boolean causedSnapshot() {
        return causedSnapshot;
    }

    /** An empty line is a keep-alive. */
    Step onLine(String line) {
        if (line.isEmpty()) {
            return WAIT;
        }
        return switch (awaiting) {
            case PONG -> onPong(line);
            case AUTH -> onAuthReply(line);
            case OPTIONS -> onOptionReply(line);
            case PSYNC -> onPsyncReply(line);
            case SNAPSHOT -> onSnapshotHeader(line);
        };
    }

    private Step onPong(String line) {
        if (!line.startsWith("+") && !line.startsWith("-NOAUTH") && !line.startsWith("-NOPERM")) {
            return new Fail("it answered PING with " + line);
        }
        List<byte[]> commands = new ArrayList<>();
        int announcedPort = settings.announcePort.get() == 0 ? host.port() : settings.announcePort.get();
        commands.add(Resp.command("REPLCONF", "listening-port", Integer.toString(announcedPort)));
        if (!settings.announceIp.get().isEmpty()) {
            commands.add(Resp.command("REPLCONF", "ip-address", settings.announceIp.get()));
        }
        commands.add(Resp.command("REPLCONF", "capa", "eof", "capa", "psync2", "capa", "redshank"));
        // Valkey 9 sends the one format of its own that holds field expiry only to a replica that reports version 9.
        commands.add(Resp.command("REPLCONF", "version", Replication.VALKEY_VERSION));
        host.clusterNodeId().ifPresent(id -> commands.add(Resp.command("REPLCONF", "redshank-node", id)));
        commands.add(Resp.command("REPLCONF", "redshank-history", history.id()));
        optionReplies = commands.size();
        awaiting = Awaiting.OPTIONS;
        String user = settings.primaryUser.get();
        String password = settings.primaryPassword.get();
        if (!password.isEmpty()) {
            commands.addFirst(user.isEmpty() ? Resp.command("AUTH", password) : Resp.command("AUTH", user, password));
            awaiting = Awaiting.AUTH;
        }
        return new Send(commands);
    }

    private Step onAuthReply(String line) {
        awaiting = Awaiting.OPTIONS;
        // Only the code is repeated: a server that does not know AUTH would quote the password.
        String code = line.split(" ", 2)[0];
        return line.startsWith("-") ? new Fail("it refused masteruser and masterauth with " + code) : WAIT;
    }

    /** A primary that lacks an option refuses it, which does no harm. The last reply is its history, if it has one. */
    private Step onOptionReply(String line) {
        if (--optionReplies > 0) {
            return WAIT;
        }
        if (line.startsWith("-LOADING") || line.startsWith("-NOMASTERLINK") || line.startsWith("-BUSY")) {
            return new Fail("it answered " + line);
        }
        String answer = line.startsWith("+") ? line.substring(1) : "";
        Optional<String> refusal = guard.judge(answer);
        if (refusal.isPresent()) {
            return new Fail(refusal.get());
        }
        sourceLineage = HistorySummary.parse(answer).map(HistorySummary::lineage);
        awaiting = Awaiting.PSYNC;
        return new Send(List.of(psync.get()));
    }

    private Step onPsyncReply(String line) {
        Matcher continued = CONTINUE.matcher(line);
        if (continued.matches() && history.isRecording()) {
            return new Continue(Optional.ofNullable(continued.group(1)), sourceLineage);
        }
        Matcher full = FULL_RESYNC.matcher(line);
        if (!full.matches()) {
            return new Fail("it answered PSYNC with " + line);
        }
        causedSnapshot = true;
        point = new SyncPoint(full.group(1), Long.parseLong(full.group(2)));
        Optional<String> refusal = guard.judgeSnapshot(point);
        if (refusal.isPresent()) {
            return new Fail(refusal.get());
        }
        guard.onFullSyncNeeded();
        awaiting = Awaiting.SNAPSHOT;
        return WAIT;
    }

    private Step onSnapshotHeader(String line) {
        Matcher header = SNAPSHOT.matcher(line);
        if (!header.matches()) {
            return new Fail("instead of a snapshot it sent " + line);
        }
        long bytes = header.group(2) == null ? 0 : Long.parseLong(header.group(2));
        return new Load(point, Optional.ofNullable(header.group(1)), bytes);
    }
}
