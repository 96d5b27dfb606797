package dev.redshank.server.tls;

import dev.redshank.common.tls.TlsException;
import dev.redshank.config.Values;
import io.netty.handler.ssl.CipherSuiteConverter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** Picks, from what the JDK enables, the protocols and cipher suites that directives in OpenSSL's notation ask for. */
final class Algorithms {
    /** Each keyword of a cipher list, with a pattern that occurs in the standard names of its suites. */
    private static final Map<String, String> KEYWORDS = keywords(
            "DEFAULT ALL HIGH=_",
            "ECDHE EECDH ECDH kECDHE kEECDH=_ECDHE_",
            "DHE EDH DH kDHE kEDH=_DHE_",
            "aRSA=_RSA_",
            "RSA kRSA=^TLS_RSA_",
            "ECDSA aECDSA=_ECDSA_",
            "DSS aDSS=_DSS_",
            "AES=_AES_",
            "AES128=_AES_128_",
            "AES256=_AES_256_",
            "AESGCM=_GCM_",
            "CHACHA20=_CHACHA20_",
            "CBC=_CBC_",
            "SHA SHA1=_SHA$",
            "SHA256=_CBC_SHA256$",
            "SHA384=_CBC_SHA384$",
            "TLSv1.2=_SHA(256|384)$",
            // The JDK enables none of these.
            "MEDIUM LOW EXP EXPORT NULL aNULL eNULL ADH AECDH MD5 RC2 RC4 DES 3DES IDEA SEED CAMELLIA ARIA AESCCM PSK SRP=^$");

    private Algorithms() {}

    static List<String> protocols(String directive, List<String> available) throws TlsException {
        List<String> chosen = new ArrayList<>();
        for (String word : Values.words(directive)) {
            chosen.add(available.stream()
                    .filter(word::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> unavailable("tls-protocols", word, available)));
        }
        return chosen.isEmpty() ? available : chosen;
    }

    /** The suites of TLS 1.3, and then those of TLS 1.2. */
    static List<String> suites(String cipherSuites, String ciphers, List<String> available) throws TlsException {
        List<String> modern = available.stream()
                .filter(name -> !name.contains("_WITH_") && !name.endsWith("_SCSV"))
                .toList();
        List<String> older =
                available.stream().filter(name -> name.contains("_WITH_")).toList();
        List<String> chosen = new ArrayList<>(items(cipherSuites).isEmpty() ? modern : items(cipherSuites));
        for (String name : chosen) {
            if (!modern.contains(name)) {
                throw unavailable("tls-ciphersuites", name, modern);
            }
        }
        chosen.addAll(ciphers.isEmpty() ? older : cipherList(ciphers, older));
        return chosen;
    }

    private static Set<String> cipherList(String directive, List<String> available) throws TlsException {
        Set<String> chosen = new LinkedHashSet<>();
        Set<String> banned = new HashSet<>();
        for (String item : items(directive)) {
            char operator = item.charAt(0);
            boolean adds = "!-+".indexOf(operator) < 0;
            List<String> matches = matching(adds ? item : item.substring(1), available, adds);
            switch (operator) {
                case '!' -> banned.addAll(matches);
                case '-' -> matches.forEach(chosen::remove);
                case '+' -> {
                    List<String> last =
                            chosen.stream().filter(matches::contains).toList();
                    last.forEach(chosen::remove);
                    chosen.addAll(last);
                }
                default -> chosen.addAll(matches);
            }
        }
        chosen.removeAll(banned);
        if (chosen.isEmpty()) {
            throw new TlsException("tls-ciphers leaves no cipher that this Java runtime offers");
        }
        return chosen;
    }

    private static List<String> matching(String item, List<String> available, boolean mustExist) throws TlsException {
        List<String> matches = new ArrayList<>(available);
        if (item.contains("-") || item.startsWith("TLS_")) {
            matches.removeIf(name -> !item.equals(name) && !item.equals(openSslName(name)));
            if (matches.isEmpty() && mustExist) {
                throw unavailable(
                        "tls-ciphers",
                        item,
                        available.stream().map(Algorithms::openSslName).toList());
            }
            return matches;
        }
        for (String keyword : item.split("\\+", -1)) {
            String pattern = KEYWORDS.get(keyword);
            if (pattern == null) {
                throw new TlsException("tls-ciphers: the keyword '" + keyword + "' is not supported");
            }
            matches.removeIf(Pattern.compile(pattern).asPredicate().negate());
        }
        return matches;
    }

    private static String openSslName(String standardName) {
        return Objects.requireNonNullElse(CipherSuiteConverter.toOpenSsl(standardName, false), standardName);
    }

    private static List<String> items(String directive) {
        return Values.words(directive.replace(':', ' ').replace(',', ' '));
    }

    private static TlsException unavailable(String directive, String name, List<String> available) {
        return new TlsException(directive + ": '" + name + "' is not available; this Java runtime offers "
                + String.join(" ", available));
    }

    private static Map<String, String> keywords(String... rows) {
        Map<String, String> patterns = new HashMap<>();
        for (String row : rows) {
            String[] sides = row.split("=", 2);
            Values.words(sides[0]).forEach(keyword -> patterns.put(keyword, sides[1]));
        }
        return Map.copyOf(patterns);
    }
}
