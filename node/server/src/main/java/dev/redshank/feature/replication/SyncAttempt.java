package dev.redshank.feature.replication;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.RdbInput;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;

/** One connection to the primary, from dialling it until its stream of commands begins or the attempt fails. */
final class SyncAttempt implements LinkHandler, ByteSource {
    private static final int MAX_LINE_BYTES = 4096;
    private static final int MAX_BUFFERED_BYTES = 2 * 1024 * 1024;
    private static final int SLICE_BYTES = 128 * 1024;
    private static final long KEEP_ALIVE_MS = 1000;
    private static final long WAIT_MS = 100;
    private static final byte[] KEEP_ALIVE = {'\n'};

    private final Upstream upstream;
    private final Dataset dataset;
    private final Loading loading;
    private final SnapshotReceiver receiver;
    private final Handshake handshake;
    private final Buffer inbox;
    private final Link link;
    private boolean transferring;
    private boolean over;
    private Optional<String> linkFailure = Optional.empty();
    private long lastKeepAliveMs;

    SyncAttempt(
            Upstream upstream,
            Dataset dataset,
            Loading loading,
            SnapshotReceiver receiver,
            Handshake handshake,
            Function<LinkHandler, Link> dialer) {
        this.upstream = upstream;
        this.dataset = dataset;
        this.loading = loading;
        this.receiver = receiver;
        this.handshake = handshake;
        this.inbox = new Buffer(dataset.allocator());
        this.link = dialer.apply(this);
    }

    boolean isTransferring() {
        return transferring;
    }

    boolean causedSnapshot() {
        return handshake.causedSnapshot();
    }

    void abandon() {
        over = true;
        link.close();
        inbox.close();
    }

    @Override
    public void connected() {
        link.send(Handshake.greeting());
    }

    @Override
    public void received(Slice bytes) {
        upstream.heardFromPrimary(bytes.length());
        inbox.append(bytes);
        link.pauseReading(inbox.length() > MAX_BUFFERED_BYTES);
        if (!transferring) {
            // A step may change the data, so it waits until no command is running.
            dataset.loop().post(this::readLines);
        }
    }

    @Override
    public void closed(CloseCause cause) {
        linkFailure = Optional.of(cause.description());
        dataset.loop().post(() -> {
            if (!transferring) {
                fail(cause.description());
            }
        });
    }

    @Override
    public void serveMeanwhile(long maxWaitMs) throws IOException {
        dataset.loop().serveEverything(maxWaitMs);
        if (over) {
            throw interruption();
        }
    }

    @Override
    public boolean readInto(Buffer buffer) throws IOException {
        serveMeanwhile(0);
        while (!over && (inbox.isEmpty() ? linkFailure.isEmpty() : !receiver.makeRoom())) {
            dataset.loop().serveEverything(WAIT_MS);
        }
        if (over || inbox.isEmpty()) {
            throw interruption();
        }

        int count = Math.min(inbox.length(), SLICE_BYTES);
        buffer.append(inbox.contents().part(0, count));
        inbox.consume(count);
        loading.count(count);
        link.pauseReading(inbox.length() > MAX_BUFFERED_BYTES);
        if (dataset.clock().elapsedMs() - lastKeepAliveMs > KEEP_ALIVE_MS) {
            lastKeepAliveMs = dataset.clock().elapsedMs();
            link.send(KEEP_ALIVE);
        }
        return true;
    }

    private IOException interruption() {
        return new IOException(linkFailure.orElse("the transfer was given up"));
    }

    private void readLines() {
        while (!over && !transferring) {
            int end = inbox.contents().indexOf('\n', 0);
            if (end > MAX_LINE_BYTES || (end < 0 && inbox.length() > MAX_LINE_BYTES)) {
                fail("it sent a line of more than " + MAX_LINE_BYTES + " bytes");
            }
            if (end < 0 || over) {
                return;
            }
            String line = inbox.contents().part(0, end).toString().stripTrailing();
            inbox.consume(end + 1);
            switch (handshake.onLine(line)) {
                case Handshake.Send send -> send.commands().forEach(link::send);
                case Handshake.Fail failure -> fail(failure.reason());
                case Handshake.Load load -> load(load);
                case Handshake.Continue continued -> {
                    upstream.continued(continued);
                    follow(inbox);
                }
            }
        }
    }

    private void load(Handshake.Load load) {
        transferring = true;
        upstream.fullSyncBegins();
        try (RdbInput in = new RdbInput(this, dataset.allocator(), Long.MAX_VALUE);
                Buffer stream = new Buffer(dataset.allocator())) {
            receiver.receive(in, load);
            follow(stream.append(in.leftover()).append(inbox.contents()));
        } catch (SnapshotReceiver.RefusedException e) {
            fail(String.valueOf(e.getMessage()));
        } catch (IOException e) {
            fail("cannot load its snapshot: " + Disk.describe(e));
        }
    }

    private void follow(Buffer alreadyRead) {
        // The cluster hears of a loaded snapshot at once, and may end this attempt with a promise or a promotion.
        if (over) {
            return;
        }
        if (linkFailure.isPresent()) {
            fail(linkFailure.get());
            return;
        }
        over = true;
        link.pauseReading(false);
        upstream.follow(link, alreadyRead.contents());
        inbox.close();
    }

    private void fail(String reason) {
        if (!over) {
            upstream.disconnect(reason);
        }
    }
}
