package dev.redshank.transfer.net;

import dev.redshank.transfer.report.TransferException;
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
public final class ServerConnector {
    private static final Duration CONNECT_LIMIT = Duration.ofSeconds(5);

    /**
     * TLS settings. The certificate must be for {@code name}. Empty means the URL's host or the node's own, and "any"
     * skips the check.
     */
    public record TlsConfig(SSLContext context, String name) {}

    private final ServerAddress address;
    private final String user;
    private final String password;
    private final @Nullable TlsConfig tls;

    /** An empty user is the default one, and an empty password is none. Each character of both stands for one byte. */
    public ServerConnector(ServerAddress address, String user, String password, @Nullable TlsConfig tls) {
        this.address = address;
        this.user = user;
        this.password = password;
        this.tls = tls;
    }

    public ServerAddress address() {
        return address;
    }

    public RespConnection open(ServerAddress node) throws IOException {
        RespConnection link = connect(node);
        try {
            logIn(link);
            link.setTimeout(RespConnection.IO_TIMEOUT);
            return link;
        } catch (IOException | RuntimeException e) {
            link.close();
            throw e;
        }
    }

    /** Opens a connection with a short timeout, for queries that a hanging server must not hold up for long. */
    public RespConnection openForQueries(ServerAddress node) throws IOException {
        RespConnection link = open(node);
        link.setTimeout(CONNECT_LIMIT.multipliedBy(2));
        return link;
    }

    @Override
    public String toString() {
        return address.toString();
    }

    private RespConnection connect(ServerAddress node) throws IOException {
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
                    "cannot connect to " + node + (tls == null ? "" : " with TLS") + ": "
                            + TransferException.describe(e),
                    e);
        }
    }

    private RespConnection connect(ServerAddress node, String certificateName) throws IOException {
        Socket plain = new Socket();
        try {
            plain.connect(new InetSocketAddress(node.host(), node.port()), (int) CONNECT_LIMIT.toMillis());
            plain.setTcpNoDelay(true);
            plain.setSoTimeout((int) CONNECT_LIMIT.multipliedBy(2).toMillis());
            if (tls == null) {
                return new RespConnection(node, plain, plain);
            }
            SSLSocket secure =
                    (SSLSocket) tls.context.getSocketFactory().createSocket(plain, certificateName, node.port(), true);
            SSLParameters parameters = secure.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm(tls.name.equals("any") ? null : "HTTPS");
            secure.setSSLParameters(parameters);
            secure.startHandshake();
            return new RespConnection(node, plain, secure);
        } catch (IOException | RuntimeException e) {
            plain.close();
            throw e;
        }
    }

    private void logIn(RespConnection link) throws IOException {
        if (password.isEmpty() && user.isEmpty()) {
            if (link.callAllowingError(List.of("PING")).code().equals("NOAUTH")) {
                throw new TransferException(
                        link.address() + " needs a password; redshank --help shows how to give one");
            }
            return;
        }
        RespValue reply =
                link.callAllowingError(user.isEmpty() ? List.of("AUTH", password) : List.of("AUTH", user, password));
        // Some errors repeat the command's arguments, so only their first word is passed on.
        if (reply.isTransient()) {
            throw new IOException(link.address() + " cannot take a client now (" + reply.code() + ")");
        }
        if (reply.isError()) {
            throw new TransferException(link.address()
                    + (reply.text().contains("without any password")
                            ? " has no password, and one was given"
                            : " refused the user name or password"));
        }
    }
}
