package dev.redshank.feature.acl.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A user's passwords, kept only as SHA-256 in hexadecimal. */
public final class Passwords {
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

    private final Set<String> hashes = new LinkedHashSet<>();
    private boolean acceptsAny;

    public boolean acceptsAny() {
        return acceptsAny;
    }

    public List<String> hashes() {
        return List.copyOf(hashes);
    }

    /** Compares in constant time, so that timing does not reveal how close a guess was. */
    public boolean accepts(String password) {
        byte[] given = hash(password).getBytes(ISO_8859_1);
        boolean found = acceptsAny;
        for (String hash : hashes) {
            found |= MessageDigest.isEqual(given, hash.getBytes(ISO_8859_1));
        }
        return found;
    }

    void copyFrom(Passwords other) {
        acceptsAny = other.acceptsAny;
        hashes.addAll(other.hashes);
    }

    void clear(boolean thenAcceptAny) {
        hashes.clear();
        acceptsAny = thenAcceptAny;
    }

    /** The rule starts with one of {@code > < # !}. */
    void apply(String rule) {
        char sign = rule.charAt(0);
        String hash = sign == '>' || sign == '<' ? hash(rule.substring(1)) : rule.substring(1);
        if (!HASH.matcher(hash).matches()) {
            throw new RuleException(
                    "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters");
        }
        if (sign == '>' || sign == '#') {
            hashes.add(hash);
            acceptsAny = false;
        } else if (!hashes.remove(hash)) {
            throw new RuleException("The password you are trying to remove from the user does not exist");
        }
    }

    private static String hash(String password) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(password.getBytes(ISO_8859_1)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
