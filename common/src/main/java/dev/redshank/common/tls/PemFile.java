package dev.redshank.common.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The blocks of a PEM file, with the name by which errors refer to it. */
public final class PemFile {
    private static final int MAX_FILE_BYTES = 4 << 20;
    private static final String BEGIN = "-----BEGIN ";
    private static final String DASHES = "-----";
    private static final String ENCRYPTION_HEADER = "DEK-Info:";

    private final String name;
    private final List<PemBlock> blocks = new ArrayList<>();

    /** Text between blocks is skipped. A block without its end is an error, because the file may be half written. */
    private PemFile(String name, String text) throws TlsException {
        this.name = name;
        Iterator<String> lines = text.lines().map(String::strip).iterator();
        while (lines.hasNext()) {
            String line = lines.next();
            if (line.contains(BEGIN)) {
                String label = line.substring(line.indexOf(BEGIN) + BEGIN.length());
                blocks.add(block(label.replace(DASHES, ""), lines));
            } else if (!lines.hasNext() && !line.isEmpty() && BEGIN.startsWith(line)) {
                throw truncated();
            }
        }
    }

    public static PemFile of(String name, byte[] contents) throws TlsException {
        if (contents.length > MAX_FILE_BYTES) {
            throw new TlsException(name + " is larger than " + MAX_FILE_BYTES + " bytes");
        }
        return new PemFile(name, new String(contents, ISO_8859_1));
    }

    public static PemFile read(Path file) throws TlsException {
        // Opening a pipe would block.
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new TlsException(file + " is not a regular file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return of(file.toString(), in.readNBytes(MAX_FILE_BYTES + 1));
        } catch (NoSuchFileException _) {
            throw new TlsException("cannot read " + file + ": No such file or directory");
        } catch (AccessDeniedException _) {
            throw new TlsException("cannot read " + file + ": Permission denied");
        } catch (IOException e) {
            throw new TlsException("cannot read " + file + ": " + e.getMessage());
        }
    }

    public String name() {
        return name;
    }

    /** The file's certificates in order, which may be none. */
    public List<X509Certificate> certificates() throws TlsException {
        List<X509Certificate> certificates = new ArrayList<>();
        try {
            for (PemBlock block : blocks) {
                if (block.label().equals("CERTIFICATE")) {
                    certificates.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(block.bytes())));
                }
            }
        } catch (CertificateException | RuntimeException e) {
            throw new TlsException(name + " holds a damaged certificate: " + e.getMessage());
        }
        return certificates;
    }

    public List<X509Certificate> requireCertificates() throws TlsException {
        List<X509Certificate> certificates = certificates();
        if (certificates.isEmpty()) {
            throw new TlsException(name + " holds no PEM certificate");
        }
        return certificates;
    }

    /** The first private key. Other blocks, such as the EC PARAMETERS that openssl writes first, are skipped. */
    PemBlock requirePrivateKey() throws TlsException {
        return blocks.stream()
                .filter(block -> block.label().endsWith("PRIVATE KEY"))
                .findFirst()
                .orElseThrow(() -> new TlsException(name + " holds no PEM private key"));
    }

    private PemBlock block(String label, Iterator<String> lines) throws TlsException {
        StringBuilder base64 = new StringBuilder();
        String encryption = "";
        while (lines.hasNext()) {
            String line = lines.next();
            if (line.equals("-----END " + label + DASHES)) {
                return new PemBlock(label, encryption, base64.toString());
            } else if (line.startsWith(ENCRYPTION_HEADER)) {
                encryption = line.substring(ENCRYPTION_HEADER.length()).strip();
            } else if (!line.contains(":")) {
                base64.append(line);
            }
        }
        throw truncated();
    }

    private TlsException truncated() {
        return new TlsException(name + " ends in the middle of a PEM block");
    }
}
