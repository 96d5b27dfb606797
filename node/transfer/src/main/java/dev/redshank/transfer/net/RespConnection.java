package dev.redshank.transfer.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.transfer.report.TransferException;
import java.io.BufferedOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * One blocking connection. An {@link IOException} means that a retry may help, and a {@link TransferException} that it will not.
 */
public final class RespConnection implements AutoCloseable {
    /** The read and write timeout, which is the default repl-timeout of Redis. */
    public static final Duration IO_TIMEOUT = Duration.ofSeconds(60);

    private static final byte[] LINE_END = {'\r', '\n'};
    private static final ScheduledThreadPoolExecutor WATCHDOG = watchdog();

    private final ServerAddress address;
    private final Socket plain;
    private final Socket socket;
    private final RespInput in;
    private final OutputStream out;

    /** {@code socket} is the plain socket, or TLS on top of it. */
    RespConnection(ServerAddress address, Socket plain, Socket socket) throws IOException {
        this.address = address;
        this.plain = plain;
        this.socket = socket;
        this.in = new RespInput(socket.getInputStream());
        this.out = new BufferedOutputStream(new WriteTimeoutStream(socket.getOutputStream()), 64 * 1024);
    }

    public ServerAddress address() {
        return address;
    }

    public RespInput input() {
        return in;
    }

    public void setTimeout(Duration timeout) throws IOException {
        socket.setSoTimeout((int) timeout.toMillis());
    }

    /** Queues a command. */
    public void write(List<String> words) throws IOException {
        writeLine("*" + words.size());
        for (String word : words) {
            writeLine("$" + word.length());
            writeLine(word);
        }
    }

    public void flush() throws IOException {
        out.flush();
    }

    /** Sends a command and returns its reply, which may be an error. */
    public RespValue callAllowingError(List<String> words) throws IOException {
        try {
            write(words);
            flush();
            return in.reply();
        } catch (IOException e) {
            throw broken(e);
        }
    }

    /** Sends a command and returns its reply. It throws if the reply is an error. */
    public RespValue call(String... words) throws IOException {
        return check(words[0], callAllowingError(List.of(words)));
    }

    public RespValue check(String command, RespValue reply) throws IOException {
        if (!reply.isError()) {
            return reply;
        }
        String cause = address + " refused " + command + ": " + reply.text();
        if (reply.isTransient()) {
            throw new IOException(cause);
        }
        throw new TransferException(cause);
    }

    public ServerInfo info(String section) throws IOException {
        return ServerInfo.parse(address, call("INFO", section).text());
    }

    /** Whether a byte came within the time. */
    public boolean awaitInput(Duration time) throws IOException {
        setTimeout(time);
        try {
            in.fill();
            return true;
        } catch (SocketTimeoutException _) {
            return false;
        } finally {
            setTimeout(IO_TIMEOUT);
        }
    }

    public IOException broken(IOException cause) {
        return new IOException(address + ": " + TransferException.describe(cause), cause);
    }

    /** Any thread may close the connection, which ends a blocked read or write. */
    @Override
    public void close() {
        try {
            plain.close();
        } catch (IOException _) {
            // The error does not matter, because nothing that was written is still wanted.
        }
    }

    private void writeLine(String bytes) throws IOException {
        out.write(bytes.getBytes(ISO_8859_1));
        out.write(LINE_END);
    }

    private static ScheduledThreadPoolExecutor watchdog() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
                1, Thread.ofPlatform().daemon().name("watchdog").factory());
        timer.setRemoveOnCancelPolicy(true);
        return timer;
    }

    /** Closes the connection when a write stalls, because sockets have no write timeout. */
    private final class WriteTimeoutStream extends FilterOutputStream {
        private static final int STEP_BYTES = 1024 * 1024;

        WriteTimeoutStream(OutputStream socketOutput) {
            super(socketOutput);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int done = 0; done < length; done += STEP_BYTES) {
                Future<?> alarm =
                        WATCHDOG.schedule(RespConnection.this::close, IO_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
                try {
                    this.out.write(bytes, offset + done, Math.min(STEP_BYTES, length - done));
                } finally {
                    alarm.cancel(false);
                }
            }
        }
    }
}
