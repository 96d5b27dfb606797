package dev.redshank.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A blocking socket to a rig node. The nodes run while a read waits. */
final class RigSocket extends Socket {
    private final Rig rig;
    private final RigClient connection;
    private final BooleanSupplier isCutOff;
    private final Consumer<byte[]> beforeWrite;
    private ByteArrayInputStream arrived = new ByteArrayInputStream(new byte[0]);
    private int timeoutMs;
    private boolean hasLostBytes;
    private boolean closed;

    RigSocket(Rig rig, RigClient connection, BooleanSupplier isCutOff, Consumer<byte[]> beforeWrite) {
        super(Proxy.NO_PROXY);
        this.rig = rig;
        this.connection = connection;
        this.isCutOff = isCutOff;
        this.beforeWrite = beforeWrite;
    }

    @Override
    public InputStream getInputStream() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                return awaitBytes().read();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return awaitBytes().read(into, offset, length);
            }
        };
    }

    @Override
    public OutputStream getOutputStream() {
        return new OutputStream() {
            @Override
            public void write(int value) {
                send(new byte[] {(byte) value});
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                send(Arrays.copyOfRange(bytes, offset, offset + length));
            }
        };
    }

    @Override
    public void setSoTimeout(int milliseconds) {
        timeoutMs = milliseconds;
    }

    @Override
    public int getSoTimeout() {
        return timeoutMs;
    }

    @Override
    public boolean isBound() {
        return true;
    }

    @Override
    public boolean isConnected() {
        return true;
    }

    @Override
    public boolean isClosed() {
        return closed;
    }

    @Override
    public SocketAddress getLocalSocketAddress() {
        return null;
    }

    @Override
    public SocketAddress getRemoteSocketAddress() {
        return null;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            connection.close();
        }
    }

    private void send(byte[] bytes) {
        // Nothing may arrive after a gap in the stream, not even what Jedis flushes when a dead operator's socket
        // closes.
        if (!hasLostBytes) {
            hasLostBytes = true;
            beforeWrite.accept(bytes);
            hasLostBytes = isCutOff.getAsBoolean();
        }
        if (!hasLostBytes) {
            connection.sendBytes(bytes);
        }
    }

    /** The result is empty at the end of the stream. */
    private ByteArrayInputStream awaitBytes() throws SocketTimeoutException {
        if (arrived.available() == 0) {
            long endMs = rig.unixMs() + timeoutMs;
            while (isCutOff.getAsBoolean() || (connection.unreadBytes() == 0 && !connection.isClosed())) {
                if (rig.unixMs() >= endMs) {
                    throw new SocketTimeoutException("Read timed out");
                }
                rig.advance(1);
            }
            arrived = new ByteArrayInputStream(connection.takeRaw().getBytes(ISO_8859_1));
        }
        return arrived;
    }
}
