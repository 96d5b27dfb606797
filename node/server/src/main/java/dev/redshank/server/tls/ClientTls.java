package dev.redshank.server.tls;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;

/** TLS for the redshank command, from the same kinds of PEM files as the node reads. */
public final class ClientTls {
    private ClientTls() {}

    /** Without a CA file it trusts the JDK's list. It shows a certificate if it has both of its files. */
    public static SSLContext context(Optional<Path> caFile, Optional<Path> certFile, Optional<Path> keyFile)
            throws IOException {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    certFile.isPresent() && keyFile.isPresent()
                            ? new KeyManager[] {new Identity(new Identity.Source(certFile.get(), keyFile.get(), ""))}
                            : null,
                    caFile.isPresent()
                            ? Credentials.trustManagers(Set.copyOf(Pem.someCertificates(caFile.get())))
                            : null,
                    null);
            return context;
        } catch (TlsException | GeneralSecurityException e) {
            throw new IOException(e.getMessage(), e);
        }
    }
}
