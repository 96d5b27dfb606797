package dev.redshank.feature.acl.rules;

import dev.redshank.memory.HeapShare;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Collects the {@code user} lines of an ACL file or a config file. Errors never quote a rule, which may hold a
 * password.
 */
public final class UserDeclarations {
    /** A line is invalid. The message gives its file, its number and the reason. */
    public static final class InvalidException extends Exception {
        InvalidException(String origin, String reason) {
            super(origin + ": " + reason, null, false, false);
        }

        public String reason() {
            return Objects.requireNonNull(getMessage());
        }
    }

    private final AclRules rules;
    private final Map<String, Account> accounts = new TreeMap<>();
    private final HeapShare heap = new HeapShare();

    public UserDeclarations(AclRules rules) {
        this.rules = rules;
    }

    /** Formats a user as a line of an ACL file or of ACL LIST. */
    public static String line(String name, Account account) {
        return "user " + name + " " + String.join(" ", account.rules());
    }

    public Map<String, Account> accounts() {
        return Collections.unmodifiableMap(accounts);
    }

    /** An ACL file has no quoting: a word ends at a space. */
    public UserDeclarations addFile(String fileName, String text) throws InvalidException {
        int number = 0;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            String origin = fileName + ":" + ++number;
            String line = lines.next();
            if (line.length() > AclRules.MAX_BYTES) {
                throw new InvalidException(origin, "the line is longer than " + AclRules.MAX_BYTES + " bytes");
            }
            List<String> words = AclRules.words(line);
            if (words.isEmpty() || words.getFirst().startsWith("#")) {
                continue;
            }
            if (!words.getFirst().equals("user")) {
                throw new InvalidException(origin, "should start with user keyword followed by the username");
            }
            add(origin, words.subList(1, words.size()));
        }
        return this;
    }

    /** Adds one user. The first word is its name, and the others are its rules. */
    public void add(String origin, List<String> words) throws InvalidException {
        String name = words.isEmpty() ? "" : words.getFirst();
        Optional<String> badName = AclRules.whyNotAName(name);
        if (badName.isPresent()) {
            throw new InvalidException(origin, badName.get());
        }
        if (accounts.containsKey(name)) {
            throw new InvalidException(origin, "Duplicate user '" + name + "' found");
        }
        try {
            Account account = rules.apply(rules.newAccount(), words.subList(1, words.size()));
            accounts.put(name, account);
            heap.take(account.heapBytes() + name.length());
        } catch (AclRules.RefusedException e) {
            throw new InvalidException(origin, "rule " + e.number + ": " + e.reason);
        }
        if (!heap.hasRoomFor(0)) {
            throw new InvalidException(origin, "the users take more than " + HeapShare.LIMIT_BYTES + " bytes");
        }
    }
}
