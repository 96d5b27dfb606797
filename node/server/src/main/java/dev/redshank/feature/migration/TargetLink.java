package dev.redshank.feature.migration;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Clock;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;
import dev.redshank.platform.Network;
import java.util.ArrayList;
import java.util.List;

/** A connection to a migration's target, kept for the next MIGRATE. Every reply on it is one line. */
final class TargetLink implements LinkHandler {
    private static final int MAX_LINE_BYTES = 4096;

    private final Clock clock;
    private final Link link;
    private final Buffer unsent;
    private final StringBuilder partialLine = new StringBuilder();
    private final List<String> replies = new ArrayList<>();
    private Runnable onProgress = () -> {};
    private int awaited;
    private boolean connected;
    private boolean broken;
    private long lastProgressMs;

    TargetLink(Endpoint target, long timeoutMs, Allocator allocator, Clock clock, Network network) {
        this.clock = clock;
        this.unsent = new Buffer(allocator);
        this.link = network.dial(target, timeoutMs, this);
    }

    /** Where the next batch of commands is written. */
    Buffer commands() {
        return unsent;
    }

    void send(int commandCount, Runnable progressListener) {
        replies.clear();
        awaited = commandCount;
        onProgress = progressListener;
        lastProgressMs = clock.elapsedMs();
        if (connected) {
            connected();
        }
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
        link.send(unsent.contents());
        unsent.close();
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
        onProgress.run();
    }

    @Override
    public void closed(CloseCause cause) {
        close();
        onProgress.run();
    }
}
