package dev.redshank.e2e.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Gatherers;
import java.util.stream.Stream;
import javax.net.SocketFactory;

/** A bare RESP connection, for tests that care about exact replies. Arguments are Latin-1 text or byte arrays. */
public final class Wire implements AutoCloseable {
    private static final int TIMEOUT_MS = 60_000;

    private final Socket socket;
    private final InputStream in;
    private final OutputStream out;

    public Wire(String host, int port) {
        this(SocketFactory.getDefault(), host, port);
    }

    public Wire(SocketFactory sockets, String host, int port) {
        try {
            socket = sockets.createSocket(host, port);
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(TIMEOUT_MS);
            in = new BufferedInputStream(socket.getInputStream());
            out = new BufferedOutputStream(socket.getOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** After this long without a byte, a read throws. */
    public Wire withTimeout(int ms) {
        return io(() -> socket.setSoTimeout(ms));
    }

    public Reply call(Object... arguments) {
        return send(arguments).read();
    }

    /** Runs a command whose words are separated by single spaces, and shows the reply as {@link Reply#toString} does. */
    public String run(String command) {
        return call((Object[]) command.split(" ", -1)).toString();
    }

    /** Queues a request. It leaves with the next {@link #read} or {@link #flush}. */
    public Wire send(Object... arguments) {
        sendRaw("*" + arguments.length + "\r\n");
        for (Object argument : arguments) {
            String text = argument instanceof byte[] bytes ? new String(bytes, ISO_8859_1) : String.valueOf(argument);
            sendRaw("$" + text.length() + "\r\n").sendRaw(text).sendRaw("\r\n");
        }
        return this;
    }

    public Wire sendRaw(String bytes) {
        return io(() -> out.write(bytes.getBytes(ISO_8859_1)));
    }

    public Wire flush() {
        return io(out::flush);
    }

    /** Sends what is queued, and tells the server that nothing more will come. */
    public Wire finishSending() {
        return flush().io(socket::shutdownOutput);
    }

    /** Sends the commands without waiting for each reply. */
    public List<Reply> pipeline(Stream<? extends List<?>> commands) {
        List<Reply> replies = new ArrayList<>();
        commands.gather(Gatherers.windowFixed(1000)).forEachOrdered(batch -> {
            batch.forEach(command -> send(command.toArray()));
            batch.forEach(_ -> replies.add(read()));
        });
        return replies;
    }

    /** Whether bytes have arrived that have not been read. */
    public boolean hasInput() {
        try {
            return in.available() > 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Reply read() {
        flush();
        try {
            return readValue();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads until the server closes the connection, and returns what came. */
    public String readUntilClosed() {
        ByteArrayOutputStream rest = new ByteArrayOutputStream();
        try {
            out.flush();
            in.transferTo(rest);
        } catch (SocketException _) {
            // A reset is a close too.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return rest.toString(ISO_8859_1);
    }

    /** Reads the snapshot that follows FULLRESYNC, in the form that ends with a mark. */
    public byte[] readSnapshot() throws IOException {
        String mark = readLine().strip().replace("$EOF:", "");
        StringBuilder bytes = new StringBuilder();
        byte[] chunk = new byte[64 * 1024];
        while (bytes.indexOf(mark, Math.max(0, bytes.length() - mark.length())) < 0) {
            bytes.append(new String(chunk, 0, in.read(chunk), ISO_8859_1));
        }
        return bytes.substring(0, bytes.length() - mark.length()).getBytes(ISO_8859_1);
    }

    /** The fields of INFO everything. */
    public Map<String, String> info() {
        return fields(call("INFO", "everything"));
    }

    /** The {@code name:value} lines of a reply such as INFO's. */
    public static Map<String, String> fields(Reply text) {
        Map<String, String> fields = new LinkedHashMap<>();
        text.text()
                .lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> fields.put(parts[0], parts[1]));
        return fields;
    }

    @Override
    public void close() {
        io(socket::close);
    }

    private Reply readValue() throws IOException {
        String line = readLine();
        char type = line.charAt(0);
        String rest = line.substring(1);
        if (type == '_' || (rest.equals("-1") && (type == '$' || type == '*'))) {
            return new Reply(type, Reply.NIL, List.of());
        }
        if (type == '$' || type == '=') {
            String text = new String(in.readNBytes(Integer.parseInt(rest)), ISO_8859_1);
            readLine();
            return new Reply(type, text, List.of());
        }
        if ("*%~>|".indexOf(type) < 0) {
            return new Reply(type, rest, List.of());
        }
        List<Reply> elements = new ArrayList<>();
        for (long left = Long.parseLong(rest) * (type == '%' || type == '|' ? 2 : 1); left > 0; left--) {
            elements.add(readValue());
        }
        return type == '|' ? readValue() : new Reply(type, "", elements);
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            line.append((char) next);
        }
        return line.substring(0, line.length() - 1);
    }

    private interface Io {
        void run() throws IOException;
    }

    private Wire io(Io action) {
        try {
            action.run();
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
