package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.feature.slotmigration.copy.CommandQueue;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import dev.redshank.resp.Resp;
import dev.redshank.store.OffHeapStorage;

/** An export's connection to its target. It logs in, opens the import, and then carries a window of chunks. */
public final class ExportLink implements LinkHandler {
    private static final int CHUNK_BYTES = 32 * 1024;
    /** Bounds what the target holds, and what it runs in one turn. */
    private static final int WINDOW_CHUNKS = 8;

    private static final int MAX_LINE_BYTES = 4096;
    private static final long RETRY_MS = 10;
    private static final long KEEP_ALIVE_MS = 1000;
    private static final String DATA = "*4\r\n$7\r\nCLUSTER\r\n$9\r\nSYNCSLOTS\r\n$13\r\nREDSHANK-DATA\r\n";

    private enum Stage {
        DIALLING,
        LOGGING_IN,
        OPENING,
        OPEN,
        CLOSED
    }

    private final OffHeapStorage storage;
    private final ReplicationSettings settings;
    private final Loop loop;
    private final Export export;
    private final CommandQueue queue;
    private final byte[] opening;
    private final Link link;
    private final Buffer chunks;
    private final StringBuilder line = new StringBuilder();
    private Stage stage = Stage.DIALLING;
    private String lastRefusal = "";
    private int unanswered;
    private long heardAtMs;

    public ExportLink(
            Export export,
            CommandQueue queue,
            Endpoint target,
            OffHeapStorage storage,
            ReplicationSettings settings,
            Loop loop,
            Network network) {
        this.storage = storage;
        this.settings = settings;
        this.loop = loop;
        this.export = export;
        this.queue = queue;
        MoveJob job = export.job();
        this.opening = Resp.command(
                "CLUSTER",
                "SYNCSLOTS",
                "REDSHANK-IMPORT",
                job.move().id().text(),
                job.move().text(),
                job.source().text(),
                job.target().text());
        this.chunks = new Buffer(storage.allocator());
        this.heardAtMs = storage.clock().elapsedMs();
        this.link = network.dialPrimary(target, timeoutMs(), this);
    }

    boolean isOpen() {
        return stage == Stage.OPEN;
    }

    long silenceMs() {
        return storage.clock().elapsedMs() - heardAtMs;
    }

    /** Sends what the window allows. A last short chunk stays behind if more is about to be queued. */
    void pump(boolean moreFollows) {
        while (isOpen() && unanswered < WINDOW_CHUNKS && queue.length() >= (moreFollows ? CHUNK_BYTES : 1)) {
            sendChunk();
        }
    }

    void tick() {
        long silentMs = silenceMs();
        if (silentMs > timeoutMs()) {
            export.failSoon("The target has not answered within repl-timeout" + lastRefusal);
        } else if (isOpen() && unanswered == 0 && silentMs >= KEEP_ALIVE_MS) {
            sendChunk();
        }
    }

    void close() {
        stage = Stage.CLOSED;
        link.close();
        chunks.close();
    }

    @Override
    public void connected() {

        String user = settings.primaryUser.get();
        String password = settings.primaryPassword.get();
        if (password.isEmpty()) {
            open();
        } else {
            stage = Stage.LOGGING_IN;
            link.send(user.isEmpty() ? Resp.command("AUTH", password) : Resp.command("AUTH", user, password));
        }
    }

    @Override
    public void received(Slice bytes) {
        for (int i = 0; i < bytes.length() && stage != Stage.CLOSED; i++) {
            if (bytes.get(i) == '\n' || line.length() >= MAX_LINE_BYTES) {
                onReply(line.toString().stripTrailing());
                line.setLength(0);
            } else {
                line.append((char) bytes.get(i));
            }
        }
    }

    @Override
    public void closed(CloseCause cause) {
        fail("Connection lost to target: " + cause.description() + ". CLUSTER GETSLOTMIGRATIONS there may say more");
    }

    private void onReply(String reply) {
        if (reply.equals("+OK")) {
            onAccepted();
        } else if (stage == Stage.LOGGING_IN) {
            // Only the code is repeated: a server that does not know AUTH would quote the password.
            fail("The target refused masteruser and masterauth with " + reply.split(" ", 2)[0]);
        } else if (stage == Stage.OPENING && reply.startsWith("-TRYAGAIN")) {
            lastRefusal = ". It last said: " + reply;
            loop.after(RETRY_MS, this::open);
        } else {
            fail("Received error from target: " + reply);
        }
    }

    private void onAccepted() {
        heardAtMs = storage.clock().elapsedMs();
        if (stage == Stage.LOGGING_IN) {
            open();
            return;
        }
        unanswered -= isOpen() ? 1 : 0;
        stage = Stage.OPEN;
        lastRefusal = "";
        export.wake();
    }

    private void open() {
        if (stage != Stage.CLOSED) {
            stage = Stage.OPENING;
            link.send(opening);
        }
    }

    private void sendChunk() {
        queue.takeBulk(CHUNK_BYTES, chunks.append(DATA));
        link.send(chunks.contents());
        chunks.truncate(0);
        unanswered++;
    }

    private void fail(String why) {
        close();
        export.failSoon(why);
    }

    private long timeoutMs() {
        return settings.timeoutSeconds.get() * 1000L;
    }
}
