package dev.redshank.transfer.net;

import dev.redshank.transfer.report.Failure;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/** How to reach a server, and the other nodes that it names. */
public final class Endpoint {
    private static final Duration CONNECT_LIMIT = Duration.ofSeconds(5);

    /**
     * TLS settings. The certificate must be for {@code name}. Empty means the URL's host or the node's own, and "any"
     * skips the check.
     */
    public record Tls(SSLContext context, String name) {}

    private final Address address;
    private final String user;
    private final String password;
    private final @Nullable Tls tls;

    /** An empty user is the default one, and an empty password is none. Each character of both stands for one byte. */
    public Endpoint(Address address, String user, String password, @Nullable Tls tls) {
        this.address = address;
        this.user = user;
        this.password = password;
        this.tls = tls;
    }

    public Address address() {
        return address;
    }

    public Link open(Address node) throws IOException {
        Link link = connect(node);
        try {
            logIn(link);
            link.setTimeout(Link.SILENCE_LIMIT);
            return link;
        } catch (IOException | RuntimeException e) {
            link.close();
            throw e;
        }
    }

    /** Opens a connection with a short timeout, for queries that a hanging server must not hold up for long. */
    public Link openForQuestions(Address node) throws IOException {
        Link link = open(node);
        link.setTimeout(CONNECT_LIMIT.multipliedBy(2));
        return link;
    }

    @Override
    public String toString() {
        return address.toString();
    }

    private Link connect(Address node) throws IOException {
        String name = tls == null || tls.name.isEmpty() ? address.host() : tls.name;
        try {
            try {
                return connect(node, name);
            } catch (SSLHandshakeException e) {
                if (tls == null || !tls.name.isEmpty() || name.equals(node.host())) {
                    throw e;
                }
                return connect(node, node.host());
            }
        } catch (UnknownHostException e) {
            throw new IOException("cannot connect to " + node + ": no such host", e);
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException(
                    "cannot connect to " + node + (tls == null ? "" : " with TLS") + ": " + Failure.describe(e), e);
        }
    }

    private Link connect(Address node, String certificateName) throws IOException {
        Socket plain = new Socket();
        try {
            plain.connect(new InetSocketAddress(node.host(), node.port()), (int) CONNECT_LIMIT.toMillis());
            plain.setTcpNoDelay(true);
            plain.setSoTimeout((int) CONNECT_LIMIT.multipliedBy(2).toMillis());
            if (tls == null) {
                return new Link(node, plain, plain);
            }
            SSLSocket secure =
                    (SSLSocket) tls.context.getSocketFactory().createSocket(plain, certificateName, node.port(), true);
            SSLParameters parameters = secure.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm(tls.name.equals("any") ? null : "HTTPS");
            secure.setSSLParameters(parameters);
            secure.startHandshake();
            return new Link(node, plain, secure);
        } catch (IOException | RuntimeException e) {
            plain.close();
            throw e;
        }
    }

    private void logIn(Link link) throws IOException {
        if (password.isEmpty() && user.isEmpty()) {
            if (link.ask(List.of("PING")).code().equals("NOAUTH")) {
                throw new Failure(link.address() + " needs a password; redshank --help shows how to give one");
            }
            return;
        }
        Reply reply = link.ask(user.isEmpty() ? List.of("AUTH", password) : List.of("AUTH", user, password));
        // Some errors repeat the command's arguments, so only their first word is passed on.
        if (reply.isPassing()) {
            throw new IOException(link.address() + " cannot take a client now (" + reply.code() + ")");
        }
        if (reply.isError()) {
            throw new Failure(link.address()
                    + (reply.text().contains("without any password")
                            ? " has no password, and one was given"
                            : " refused the user name or password"));
        }
    }
}
