package dev.redshank.operator.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An ACL user. Its passwords are SHA-256 hashes, as the nodes keep them.
 *
 * @param replaced the earlier passwords that are still valid, each with the second at which it was replaced
 */
public record UserAccount(
        String rules, String password, @Nullable String alternate, Map<String, Long> replaced) {
    private static final int MAX_REPLACED = 8;

    public static UserAccount of(String rules, PasswordPair passwords) {
        String alternate = passwords.alternate();
        return new UserAccount(rules, hash(passwords.main()), alternate == null ? null : hash(alternate), Map.of());
    }

    /**
     * Returns the wanted account, with replaced passwords still valid for the overlap. A password that stays on as the
     * alternate gets no overlap, so that removing it from the Secret revokes it at once.
     */
    UserAccount changeTo(UserAccount wanted, long nowSeconds, int overlapSeconds) {
        Map<String, Long> earlier = new HashMap<>(replaced);
        earlier.put(password, nowSeconds);
        earlier.keySet().removeIf(hash -> hash.equals(wanted.password) || hash.equals(wanted.alternate));
        Map<String, Long> valid = earlier.entrySet().stream()
                .filter(entry -> nowSeconds < entry.getValue() + overlapSeconds)
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(MAX_REPLACED)
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        return new UserAccount(wanted.rules, wanted.password, wanted.alternate, valid);
    }

    /** Returns this user without write commands. ACL selectors are removed, since each grants commands of its own. */
    UserAccount readOnly() {
        return new UserAccount(
                rules.replaceAll("(^| )\\(.*?\\)(?= |$)", "") + " -@write", password, alternate, replaced);
    }

    /** The arguments of ACL SETUSER that make a user exactly this, whatever it was. */
    public List<String> aclRules() {
        Stream<String> hashes = Stream.concat(
                Stream.of(password, alternate).filter(Objects::nonNull),
                replaced.keySet().stream().sorted());
        return Stream.of(Stream.of("reset", "on"), hashes.map(hash -> "#" + hash), Arrays.stream(rules.split(" ")))
                .flatMap(Function.identity())
                .filter(word -> !word.isEmpty())
                .toList();
    }

    static String hash(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
