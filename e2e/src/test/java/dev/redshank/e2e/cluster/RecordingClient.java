package dev.redshank.e2e.cluster;

import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Wire;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.util.Optional;
import java.util.Set;

/** A client of one node at a time. It tries each request once, follows redirects, and records what may have run. */
final class RecordingClient implements AutoCloseable {
    private static final int TIMEOUT_MS = 400;

    /** These errors promise that the command did not run. A write that ran all the same shows as an invented value. */
    private static final Set<String> REFUSALS = Set.of("NOREPLICAS", "CLUSTERDOWN", "TRYAGAIN", "LOADING");

    enum Outcome {
        ANSWERED,
        REDIRECTED,
        REFUSED,
        /** The node is there, but said {@code UNCERTAIN} or nothing in time. */
        UNCERTAIN,
        DISCONNECTED
    }

    private final History history;
    private int port;
    private Optional<Wire> wire = Optional.empty();
    private Reply lastAnswer;

    RecordingClient(History history, int port) {
        this.history = history;
        this.port = port;
    }

    int port() {
        return port;
    }

    void turnTo(int newPort) {
        close();
        port = newPort;
    }

    Outcome get(String key) {
        long callMicros = history.nowMicros();
        Outcome outcome = request("GET", key);
        if (outcome == Outcome.ANSWERED) {
            history.addRead(callMicros, history.nowMicros(), port, key, lastAnswer.isNil() ? "" : lastAnswer.text());
        }
        return outcome;
    }

    Outcome append(String key, String value) {
        long callMicros = history.nowMicros();
        Outcome outcome = request("APPEND", key, value);
        if (outcome == Outcome.ANSWERED) {
            history.addWrite(callMicros, history.nowMicros(), port, key, value, lastAnswer.number());
        } else if (outcome == Outcome.UNCERTAIN || outcome == Outcome.DISCONNECTED) {
            history.addIndeterminateWrite(callMicros, port, key, value);
        }
        return outcome;
    }

    @Override
    public void close() {
        wire.ifPresent(Wire::close);
        wire = Optional.empty();
    }

    private Outcome request(Object... command) {
        try {
            if (wire.isEmpty()) {
                wire = Optional.of(new Wire(Server.HOST, port).withTimeout(TIMEOUT_MS));
            }
            lastAnswer = wire.orElseThrow().call(command);
        } catch (UncheckedIOException e) {
            close();
            return e.getCause() instanceof SocketTimeoutException ? Outcome.UNCERTAIN : Outcome.DISCONNECTED;
        }
        return lastAnswer.isError() ? onError(lastAnswer.text()) : Outcome.ANSWERED;
    }

    private Outcome onError(String error) {
        String code = error.split(" ", 2)[0];
        if (code.equals("MOVED")) {
            turnTo(Integer.parseInt(error.substring(error.lastIndexOf(':') + 1)));
            return Outcome.REDIRECTED;
        }
        if (code.equals("UNCERTAIN")) {
            close();
            return Outcome.UNCERTAIN;
        }
        if (REFUSALS.contains(code)) {
            return Outcome.REFUSED;
        }
        throw new AssertionError("The node at port " + port + " answered " + error);
    }
}
