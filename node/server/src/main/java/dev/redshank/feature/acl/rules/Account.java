package dev.redshank.feature.acl.rules;

import dev.redshank.memory.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * One user's passwords, flags and selectors. Outside this package it is immutable; see {@link AclRules#apply}.
 */
public final class Account {
    private static final int BYTES_PER_SELECTOR = 640;
    private static final int BYTES_PER_WORD = 128;

    private final Passwords passwords = new Passwords();
    private final List<Selector> selectors = new ArrayList<>();
    private boolean enabled;
    /** The sanitize-payload flag, kept only for printing, because RESTORE payloads are always checked. */
    private String sanitizing = "";

    /** Creates a disabled account that may use no command or key, and either all channels or none. */
    public Account(boolean allChannels) {
        selectors.add(new Selector(allChannels));
    }

    public boolean isEnabled() {
        return enabled;
    }

    public Passwords passwords() {
        return passwords;
    }

    /** The first selector is the root selector, which holds the rules outside parentheses. */
    public List<Selector> selectors() {
        return Collections.unmodifiableList(selectors);
    }

    public boolean allowsEverything() {
        return selectors.stream().anyMatch(Selector::allowsEverything);
    }

    public List<String> flags() {
        return Stream.of(enabled ? "on" : "off", passwords.acceptsAny() ? "nopass" : "", sanitizing)
                .filter(flag -> !flag.isEmpty())
                .toList();
    }

    /** Returns the rules that would rebuild this account. A selector in parentheses is one rule. */
    public List<String> rules() {
        List<String> rules = new ArrayList<>(flags());
        passwords.hashes().forEach(hash -> rules.add("#" + hash));
        rules.addAll(AclRules.words(selectors.getFirst().describe()));
        selectors.stream().skip(1).forEach(selector -> rules.add("(" + selector.describe() + ")"));
        return rules;
    }

    /** Estimates the account's size on the Java heap, on the high side. */
    public long heapBytes() {
        String text = String.join(" ", rules());
        return (long) BYTES_PER_SELECTOR * selectors.size()
                + (long) BYTES_PER_WORD * AclRules.words(text).size()
                + 2L * text.length();
    }

    Account copy() {
        Account copy = new Account(false);
        copy.enabled = enabled;
        copy.sanitizing = sanitizing;
        copy.passwords.copyFrom(passwords);
        copy.selectors.clear();
        selectors.forEach(selector -> copy.selectors.add(selector.copy()));
        return copy;
    }

    void apply(String rule, CommandCatalog catalog, boolean allChannels) {
        switch (Text.lowerCase(rule)) {
            case "" -> {}
            case "on" -> enabled = true;
            case "off" -> enabled = false;
            case "sanitize-payload", "skip-sanitize-payload" -> sanitizing = Text.lowerCase(rule);
            case "nopass" -> passwords.clear(true);
            case "resetpass" -> passwords.clear(false);
            case "clearselectors" -> selectors.subList(1, selectors.size()).clear();
            case "reset" -> reset(allChannels);
            default -> {
                switch (rule.charAt(0)) {
                    case '>', '<', '#', '!' -> passwords.apply(rule);
                    case '(' -> addSelector(rule, catalog, allChannels);
                    default -> selectors.getFirst().apply(rule, catalog);
                }
            }
        }
    }

    private void reset(boolean allChannels) {
        enabled = false;
        sanitizing = "";
        passwords.clear(false);
        selectors.clear();
        selectors.add(new Selector(allChannels));
    }

    private void addSelector(String rule, CommandCatalog catalog, boolean allChannels) {
        if (!rule.endsWith(")")) {
            throw new RuleException("Unmatched parenthesis in acl selector");
        }
        Selector selector = new Selector(allChannels);
        AclRules.words(rule.substring(1, rule.length() - 1)).forEach(inner -> selector.apply(inner, catalog));
        selectors.add(selector);
    }
}
