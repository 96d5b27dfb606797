package dev.redshank.server.net;

import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.Link;
import dev.redshank.platform.LinkHandler;

/** The link that dialling gives when not even a socket can be had. It reports that like any other failure to connect. */
final class FailedLink implements Link {
    private LinkHandler handler;

    FailedLink(NettyLoop loop, LinkHandler firstHandler, Throwable cause) {
        this.handler = firstHandler;
        loop.io()
                .execute(() -> handler.closed(new CloseCause("cannot open a socket: " + cause, CloseCause.Kind.OTHER)));
    }

    @Override
    public void send(Slice bytes) {}

    @Override
    public void send(byte[] bytes) {}

    @Override
    public long unsentBytes() {
        return 0;
    }

    @Override
    public void pauseReading(boolean paused) {}

    @Override
    public void handOver(LinkHandler next) {
        handler = next;
    }

    @Override
    public void closeAfterSending() {
        close();
    }

    @Override
    public void close() {
        handler = LinkHandler.IGNORING;
    }

    @Override
    public Endpoint local() {
        return Endpoint.UNKNOWN;
    }

    @Override
    public Endpoint remote() {
        return Endpoint.UNKNOWN;
    }

    @Override
    public int descriptor() {
        return -1;
    }
}
