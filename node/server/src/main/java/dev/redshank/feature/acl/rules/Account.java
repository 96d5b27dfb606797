package dev.redshank.feature.acl.rules;

import dev.redshank.memory.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** All that the rules say about one user. Outside this package it never changes: see {@link Rules#apply}. */
public final class Account {
    private static final int BYTES_PER_SELECTOR = 640;
    private static final int BYTES_PER_WORD = 128;

    private final Passwords passwords = new Passwords();
    private final List<Selector> selectors = new ArrayList<>();
    private boolean enabled;
    /** What a rule said about checking RESTORE payloads, if one did. They are always checked. */
    private String sanitizing = "";

    /** Turned off, and allowed nothing but, if asked, the channels. */
    public Account(boolean allChannels) {
        selectors.add(new Selector(allChannels));
    }

    public boolean isEnabled() {
        return enabled;
    }

    public Passwords passwords() {
        return passwords;
    }

    /** The first holds the rules that are outside parentheses. */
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

    /** Rules that make this account from a new one. A selector in parentheses is one rule. */
    public List<String> rules() {
        List<String> rules = new ArrayList<>(flags());
        passwords.hashes().forEach(hash -> rules.add("#" + hash));
        rules.addAll(Rules.words(selectors.getFirst().describe()));
        selectors.stream().skip(1).forEach(selector -> rules.add("(" + selector.describe() + ")"));
        return rules;
    }

    /** An estimate, on the high side. */
    public long heapBytes() {
        String text = String.join(" ", rules());
        return (long) BYTES_PER_SELECTOR * selectors.size()
                + (long) BYTES_PER_WORD * Rules.words(text).size()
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
        Rules.words(rule.substring(1, rule.length() - 1)).forEach(inner -> selector.apply(inner, catalog));
        selectors.add(selector);
    }
}
