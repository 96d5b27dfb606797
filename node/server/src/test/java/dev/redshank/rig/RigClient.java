package dev.redshank.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.platform.CloseCause;
import dev.redshank.platform.Endpoint;
import dev.redshank.platform.LinkHandler;
import dev.redshank.resp.QuotedWords;
import dev.redshank.resp.Resp;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A connection to a node of a {@link Rig}. A command is one line, split and unquoted as by redis-cli, or a list of exact
 * words. {@link ReplyDecoder} says which Java values the replies become.
 */
public final class RigClient {
    private record Reply(Object value, int bytes) {}

    private final Rig rig;
    private final SimulatedLink link;
    private final Buffer input;

    private Runnable listener = () -> {};
    private boolean connected;
    private boolean closed;

    RigClient(Rig rig, String fromIp, Endpoint target) {
        this.rig = rig;
        this.input = new Buffer(rig.network.allocator);
        this.link = rig.network.dial(rig.network.clients, fromIp, target, NetworkFaults.Traffic.OTHER, new Handler());
        rig.network.answer(link);
        assertThat(connected).as("whether %s takes connections", target).isTrue();
    }

    /** Reads a flat list of names and values, as RESP2 gives a map. */
    public static Map<Object, Object> pairs(List<?> flat) {
        Map<Object, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < flat.size(); i += 2) {
            map.put(flat.get(i), flat.get(i + 1));
        }
        return map;
    }

    public Object call(String command) {
        return send(command).receive();
    }

    public Object call(List<String> words) {
        return send(words).receive();
    }

    /** Runs each command, and fails if one gives an error. */
    public RigClient run(String... commands) {
        for (String command : commands) {
            if (call(command) instanceof ErrorLine error) {
                throw new AssertionError(command + ": " + error.text());
            }
        }
        return this;
    }

    public String text(String command) {
        return expect(String.class, command);
    }

    public long number(String command) {
        return expect(Long.class, command);
    }

    public List<Object> list(String command) {
        return new ArrayList<Object>((Collection<?>) expect(Collection.class, command));
    }

    /** The reply as a map, in either protocol. */
    public Map<Object, Object> map(String command) {
        Object reply = call(command);
        return reply instanceof Map<?, ?> map ? new LinkedHashMap<>(map) : pairs((List<?>) reply);
    }

    /** The text of the error that the command must give. */
    public String error(String command) {
        return expect(ErrorLine.class, command).text();
    }

    /** One field of a reply with a {@code name:value} on each line, or null. */
    public String field(String command, String name) {
        return text(command)
                .lines()
                .filter(line -> line.startsWith(name + ":"))
                .map(line -> line.substring(name.length() + 1))
                .findFirst()
                .orElse(null);
    }

    public RigClient send(String command) {
        return send(QuotedWords.split(command).orElseThrow());
    }

    public RigClient send(List<String> words) {
        return sendBytes(Resp.command(words.toArray(String[]::new)));
    }

    public RigClient sendBytes(byte[] bytes) {
        link.send(bytes);
        return this;
    }

    /** Waits for the next reply or pushed message. */
    public Object receive() {
        Reply reply = peek().orElseGet(this::awaitReply);
        input.consume(reply.bytes());
        return reply.value();
    }

    /** Runs the listener whenever bytes arrive or the node closes the connection. It must not wait. */
    public RigClient onEvent(Runnable newListener) {
        listener = newListener;
        return this;
    }

    /** Whether {@link #receive} would return without waiting. */
    public boolean hasReply() {
        return peek().isPresent();
    }

    /** Whether nothing arrives within this time. */
    public boolean isSilentFor(long milliseconds) {
        rig.advance(milliseconds);
        return input.isEmpty();
    }

    /** The number of bytes that have arrived and have not been read. */
    public int unreadBytes() {
        return input.length();
    }

    /** Takes the bytes that have arrived, one character each. */
    public String takeRaw() {
        String text = input.contents().toString();
        dropUnread();
        return text;
    }

    public void dropUnread() {
        input.truncate(0);
    }

    /** A client that does not read lets its replies pile up in the node. */
    public void pauseReading(boolean paused) {
        link.pauseReading(paused);
    }

    public boolean isClosed() {
        return closed;
    }

    public void awaitClosed() {
        rig.await("the node to close the connection", this::isClosed);
    }

    public void close() {
        closed = true;
        link.close();
        input.close();
    }

    private Reply awaitReply() {
        rig.await("a reply", () -> closed || hasReply());
        return peek().orElseThrow(() -> new AssertionError("the node has closed the connection"));
    }

    private Optional<Reply> peek() {
        if (input.isEmpty()) {
            return Optional.empty();
        }
        try {
            ReplyDecoder decoder = new ReplyDecoder(input.contents());
            return Optional.of(new Reply(decoder.next(), decoder.position()));
        } catch (ReplyDecoder.IncompleteException _) {
            return Optional.empty();
        }
    }

    private <T> T expect(Class<T> type, String command) {
        Object reply = call(command);
        if (!type.isInstance(reply)) {
            throw new AssertionError(command + " gave " + reply + ", not a " + type.getSimpleName());
        }
        return type.cast(reply);
    }

    private final class Handler implements LinkHandler {
        @Override
        public void connected() {
            connected = true;
        }

        @Override
        public void received(Slice bytes) {
            input.append(bytes);
            listener.run();
        }

        @Override
        public void closed(CloseCause cause) {
            closed = true;
            listener.run();
        }
    }
}
