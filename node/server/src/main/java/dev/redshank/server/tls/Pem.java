package dev.redshank.server.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.platform.Disk;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;

/** One block of a PEM file. {@code encryption} is the value of its DEK-Info header, or empty. */
record Pem(String label, String encryption, String base64) {
    private static final int MAX_FILE_BYTES = 4 << 20;
    private static final String BEGIN = "-----BEGIN ";
    private static final String DASHES = "-----";
    private static final String ENCRYPTION_HEADER = "DEK-Info:";

    /** Text between blocks is skipped. A block without its end is an error: the file may be half written. */
    static List<Pem> read(Path file) throws TlsException {
        List<Pem> blocks = new ArrayList<>();
        Iterator<String> lines = text(file).lines().map(String::strip).iterator();
        while (lines.hasNext()) {
            String line = lines.next();
            if (line.contains(BEGIN)) {
                String label = line.substring(line.indexOf(BEGIN) + BEGIN.length());
                blocks.add(block(file, label.replace(DASHES, ""), lines));
            } else if (!lines.hasNext() && !line.isEmpty() && BEGIN.startsWith(line)) {
                throw cutShort(file);
            }
        }
        return blocks;
    }

    static List<X509Certificate> certificates(Path file) throws TlsException {
        List<X509Certificate> certificates = new ArrayList<>();
        try {
            for (Pem block : read(file)) {
                if (block.label.equals("CERTIFICATE")) {
                    certificates.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(block.bytes())));
                }
            }
        } catch (CertificateException | IllegalArgumentException e) {
            throw new TlsException(file + " holds a damaged certificate: " + e.getMessage());
        }
        return certificates;
    }

    static List<X509Certificate> someCertificates(Path file) throws TlsException {
        List<X509Certificate> certificates = certificates(file);
        if (certificates.isEmpty()) {
            throw new TlsException(file + " holds no PEM certificate");
        }
        return certificates;
    }

    byte[] bytes() {
        return Base64.getDecoder().decode(base64);
    }

    @Override
    public String toString() {
        return label;
    }

    private static Pem block(Path file, String label, Iterator<String> lines) throws TlsException {
        StringBuilder base64 = new StringBuilder();
        String encryption = "";
        while (lines.hasNext()) {
            String line = lines.next();
            if (line.equals("-----END " + label + DASHES)) {
                return new Pem(label, encryption, base64.toString());
            } else if (line.startsWith(ENCRYPTION_HEADER)) {
                encryption = line.substring(ENCRYPTION_HEADER.length()).strip();
            } else if (!line.contains(":")) {
                base64.append(line);
            }
        }
        throw cutShort(file);
    }

    private static TlsException cutShort(Path file) {
        return new TlsException(file + " ends in the middle of a PEM block");
    }

    private static String text(Path file) throws TlsException {
        // Opening a pipe would block.
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new TlsException(file + " is not a regular file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
                throw new TlsException(file + " is larger than " + MAX_FILE_BYTES + " bytes");
            }
            return new String(bytes, ISO_8859_1);
        } catch (IOException e) {
            throw new TlsException("cannot read " + file + ": " + Disk.describe(e));
        }
    }
}
