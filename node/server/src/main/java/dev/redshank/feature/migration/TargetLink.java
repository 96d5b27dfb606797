package dev.redshank.feature.migration;

import dev.redshank.feature.persistence.Dataset;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import java.util.ArrayList;
import java.util.List;

/** A connection to a migration's target, kept for the next MIGRATE. Every reply on it is one line. */
final class TargetLink implements LinkHandler {
    private static final int WINDOW_BYTES = 1024 * 1024;
    private static final int MAX_LINE_BYTES = 4096;

    private final Clock clock;
    private final Loop loop;
    private final Link link;
    private final ByteQueue unsent;
    private final StringBuilder partialLine = new StringBuilder();
    private final List<String> replies = new ArrayList<>();
    private Runnable onProgress = () -> {};
    private int awaited;
    private boolean connected;
    private boolean broken;
    private boolean scheduled;
    private long lastProgressMs;

    TargetLink(Endpoint target, long timeoutMs, Dataset dataset, Network network) {
        this.clock = dataset.clock();
        this.loop = dataset.loop();
        this.unsent = new ByteQueue(dataset.allocator());
        this.link = network.dial(target, timeoutMs, this);
    }

    /** Where the next batch of commands is written. */
    ByteQueue commands() {
        return unsent;
    }

    void send(int commandCount, Runnable progressListener) {
        replies.clear();
        awaited = commandCount;
        onProgress = progressListener;
        lastProgressMs = clock.elapsedMs();
        resume();
    }

    /** Sends a chunk if there is one and the link has room, and returns whether it did. */
    boolean sendChunk() {
        if (!connected || unsent.isEmpty() || link.unsentBytes() >= WINDOW_BYTES) {
            return false;
        }
        lastProgressMs = clock.elapsedMs();
        if (!unsent.sendNext(link::send)) {
            unsent.close();
        }
        return true;
    }

    List<String> replies() {
        return replies;
    }

    boolean isAnswered() {
        return replies.size() == awaited;
    }

    boolean wasConnected() {
        return connected;
    }

    boolean isBroken() {
        return broken;
    }

    long idleMs() {
        return clock.elapsedMs() - lastProgressMs;
    }

    void close() {
        broken = true;
        link.close();
        unsent.close();
    }

    @Override
    public void connected() {
        connected = true;
        resume();
    }

    @Override
    public void received(Slice bytes) {
        for (int i = 0; i < bytes.length() && !broken; i++) {
            if (isAnswered() || partialLine.length() > MAX_LINE_BYTES) {
                close();
            } else if (bytes.get(i) == '\n') {
                replies.add(partialLine.toString().stripTrailing());
                partialLine.setLength(0);
            } else {
                partialLine.append((char) bytes.get(i));
            }
        }
        drained();
    }

    @Override
    public void drained() {
        lastProgressMs = clock.elapsedMs();
        resume();
        onProgress.run();
    }

    @Override
    public void closed(CloseCause cause) {
        close();
        onProgress.run();
    }

    private void resume() {
        if (!scheduled) {
            scheduled = true;
            loop.start(() -> {
                scheduled = sendChunk();
                return scheduled;
            });
        }
    }
}
