package dev.redshank.feature.acl.rules;

import dev.redshank.memory.Text;
import dev.redshank.resp.Glob;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A set of allowed commands, keys and channels. A request is allowed if one of its user's selectors allows all of it.
 */
public final class Selector {
    private static final int READ = 1;
    private static final int WRITE = 2;
    private static final Pattern KEY_RULE = Pattern.compile("(?:%([RWrw]+))?(?:~(.*))?", Pattern.DOTALL);

    private final CommandRules commands = new CommandRules();
    private final DatabaseRules databases = new DatabaseRules();
    private final Map<String, Integer> keyPatterns = new LinkedHashMap<>();
    private final Set<String> channelPatterns = new LinkedHashSet<>();
    private boolean allKeys;
    private boolean allChannels;

    Selector(boolean allChannels) {
        this.allChannels = allChannels;
    }

    public CommandRules commands() {
        return commands;
    }

    public DatabaseRules databases() {
        return databases;
    }

    public boolean allowsAllKeys() {
        return allKeys;
    }

    public boolean readsAllKeys() {
        return allKeys || (keyPatterns.getOrDefault("*", 0) & READ) != 0;
    }

    /** For a command that neither reads nor writes the value, any matching pattern allows the key. */
    public boolean allowsKey(String key, boolean reads, boolean writes) {
        int needed = (reads ? READ : 0) | (writes ? WRITE : 0);
        for (Map.Entry<String, Integer> pattern : keyPatterns.entrySet()) {
            if ((pattern.getValue() & needed) == needed && Glob.matches(pattern.getKey(), key)) {
                return true;
            }
        }
        return allKeys;
    }

    /** A PSUBSCRIBE pattern is allowed only if it equals one of the selector's patterns, as in Redis. */
    public boolean allowsChannel(String name, boolean isPattern) {
        return allChannels
                || (isPattern
                        ? channelPatterns.contains(name)
                        : channelPatterns.stream().anyMatch(pattern -> Glob.matches(pattern, name)));
    }

    public String describeKeys() {
        return allKeys
                ? "~*"
                : keyPatterns.entrySet().stream()
                        .map(pattern -> prefixFor(pattern.getValue()) + pattern.getKey())
                        .collect(Collectors.joining(" "));
    }

    public String describeChannels() {
        return allChannels
                ? "&*"
                : channelPatterns.stream().map(pattern -> "&" + pattern).collect(Collectors.joining(" "));
    }

    String describe() {
        return Stream.of(
                        describeKeys(),
                        allChannels ? "" : "resetchannels",
                        describeChannels(),
                        databases.describe(),
                        commands.describe())
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" "));
    }

    boolean allowsEverything() {
        return allKeys && allChannels && commands.allowsAll() && databases.allowsAll();
    }

    Selector copy() {
        Selector copy = new Selector(allChannels);
        copy.allKeys = allKeys;
        copy.keyPatterns.putAll(keyPatterns);
        copy.channelPatterns.addAll(channelPatterns);
        copy.commands.copyFrom(commands);
        copy.databases.copyFrom(databases);
        return copy;
    }

    void apply(String rule, CommandCatalog catalog) {
        String keyword = Text.lowerCase(rule);
        if (DatabaseRules.isRule(keyword)) {
            databases.apply(keyword);
            return;
        }
        switch (keyword) {
            case "allkeys", "~*", "resetkeys" -> {
                allKeys = !keyword.equals("resetkeys");
                keyPatterns.clear();
            }
            case "allchannels", "&*", "resetchannels" -> {
                allChannels = !keyword.equals("resetchannels");
                channelPatterns.clear();
            }
            case "allcommands", "nocommands" -> commands.setAll(keyword.equals("allcommands"));
            default -> {
                switch (rule.charAt(0)) {
                    case '~', '%' -> addKeys(rule);
                    case '&' -> addChannels(rule.substring(1));
                    case '+', '-' -> commands.set(keyword.substring(1), rule.charAt(0) == '+', catalog);
                    default -> throw RuleException.syntax();
                }
            }
        }
    }

    private void addKeys(String rule) {
        if (allKeys) {
            throw afterEverything("keys", "patterns");
        }
        Matcher parts = KEY_RULE.matcher(rule);
        if (!parts.matches() || !AclRules.isOneWord(rule)) {
            throw RuleException.syntax();
        }
        String letters = Text.lowerCase(Objects.requireNonNullElse(parts.group(1), "rw"));
        String pattern = Objects.requireNonNullElse(parts.group(2), "");
        int granted = keyPatterns.getOrDefault(pattern, 0)
                | (letters.contains("r") ? READ : 0)
                | (letters.contains("w") ? WRITE : 0);
        keyPatterns.put(pattern, granted);
        // Read and write access to * is printed as ~*, and a rule list with more patterns after ~* would not parse.
        if (pattern.equals("*") && granted == (READ | WRITE)) {
            allKeys = true;
            keyPatterns.clear();
        }
    }

    private void addChannels(String pattern) {
        if (allChannels) {
            throw afterEverything("channels", "channels");
        }
        if (!AclRules.isOneWord(pattern)) {
            throw RuleException.syntax();
        }
        channelPatterns.add(pattern);
    }

    private static RuleException afterEverything(String what, String list) {
        return new RuleException("Adding a pattern after the * pattern (or the 'all" + what
                + "' flag) is not valid and does not have any effect. Try 'reset" + what
                + "' to start with an empty list of " + list);
    }

    private static String prefixFor(int permissions) {
        return permissions == READ ? "%R~" : permissions == WRITE ? "%W~" : "~";
    }
}
