package dev.redshank.feature.acl.rules;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.StringTokenizer;

/** Applies rules to accounts. New selectors start with all channels or with none, as acl-pubsub-default says. */
public record AclRules(CommandCatalog catalog, boolean allChannels) {
    /** The limit on the rules of one command or one line. */
    public static final int MAX_BYTES = 1024 * 1024;

    private static final int MAX_SELECTORS = 1024;
    private static final int MAX_NAME_BYTES = 1024;
    private static final String SPACES = " \t\n\r\f\013";

    /** Says which rule failed. The rule may hold a password; its number, from 1, is safe to show anywhere. */
    public static final class RefusedException extends Exception {
        public final int number;
        public final String rule;
        public final String reason;

        RefusedException(int number, String rule, String reason) {
            super("rule " + number + ": " + reason, null, false, false);
            this.number = number;
            this.rule = rule;
            this.reason = reason;
        }
    }

    public Account newAccount() {
        return new Account(allChannels);
    }

    /** Returns a copy of the account with the rules applied. One selector may span several words. */
    public Account apply(Account account, List<String> words) throws RefusedException {
        Account changed = account.copy();
        int number = 0;
        for (String rule : joinSelectors(words)) {
            number++;
            try {
                changed.apply(rule, catalog, allChannels);
            } catch (RuleException e) {
                throw new RefusedException(number, rule, e.reason());
            }
            if (changed.selectors().size() > 1 + MAX_SELECTORS) {
                throw new RefusedException(number, rule, "A user may have at most " + MAX_SELECTORS + " selectors");
            }
        }
        return changed;
    }

    /** Returns an account that may do everything, as the default user can unless rules say otherwise. */
    public Account superuser(String password) {
        Account account = newAccount();
        List.of("on", "~*", "&*", "+@all").forEach(rule -> account.apply(rule, catalog, allChannels));
        return withOnlyPassword(account, password);
    }

    /** Returns a copy of the account with this as its only password. An empty password means nopass. */
    public Account withOnlyPassword(Account account, String password) {
        Account changed = account.copy();
        changed.passwords().clear(password.isEmpty());
        if (!password.isEmpty()) {
            changed.passwords().apply(">" + password);
        }
        return changed;
    }

    public static Optional<String> whyNotAName(String name) {
        if (!isOneWord(name)) {
            return Optional.of("Usernames can't contain spaces or null characters");
        }
        return name.isEmpty() || name.length() > MAX_NAME_BYTES
                ? Optional.of("Usernames must have from 1 to " + MAX_NAME_BYTES + " bytes")
                : Optional.empty();
    }

    static boolean isOneWord(String text) {
        return text.indexOf(0) < 0 && SPACES.chars().allMatch(space -> text.indexOf(space) < 0);
    }

    static List<String> words(String text) {
        return Collections.list(new StringTokenizer(text, SPACES)).stream()
                .map(String::valueOf)
                .toList();
    }

    private static List<String> joinSelectors(List<String> words) {
        List<String> rules = new ArrayList<>();
        int start = 0;
        for (int i = 0; i < words.size(); i++) {
            if (!words.get(start).startsWith("(") || words.get(i).endsWith(")")) {
                rules.add(String.join(" ", words.subList(start, i + 1)));
                start = i + 1;
            }
        }
        if (start < words.size()) {
            rules.add(words.get(start));
        }
        return rules;
    }
}
