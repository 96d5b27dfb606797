package dev.redshank.e2e.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import redis.clients.jedis.SslOptions;
import redis.clients.jedis.SslVerifyMode;

final class Trust {
    private Trust() {}

    /** Checks both the chain and the name of every server, against these PEM certificates. */
    static SslOptions in(String authorities) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        for (Certificate authority : CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(authorities.getBytes(UTF_8)))) {
            store.setCertificateEntry("authority-" + store.size(), authority);
        }
        char[] password = "unused".toCharArray();
        Path file = Files.createTempFile("trust", ".p12");
        try (OutputStream out = Files.newOutputStream(file)) {
            store.store(out, password);
        }
        return SslOptions.builder()
                .truststore(file.toFile(), password)
                .sslVerifyMode(SslVerifyMode.FULL)
                .build();
    }
}
