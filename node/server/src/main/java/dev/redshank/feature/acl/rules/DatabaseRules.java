package dev.redshank.feature.acl.rules;

import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which numbered databases a selector allows: Valkey's rules alldbs, resetdbs and db=. */
public final class DatabaseRules {
    private static final Pattern NUMBERS = Pattern.compile("\\d{1,9}+(?:,\\d{1,9}+)*+");

    private final Set<Long> allowed = new TreeSet<>();
    private boolean all = true;

    public boolean allowsAll() {
        return all;
    }

    public boolean allows(long database) {
        return all || allowed.contains(database);
    }

    /** It is empty while all are allowed, so that Redis and earlier releases can read the rules. */
    public String describe() {
        if (all || allowed.isEmpty()) {
            return all ? "" : "resetdbs";
        }
        return allowed.stream().map(String::valueOf).collect(Collectors.joining(",", "db=", ""));
    }

    static boolean isRule(String keyword) {
        return keyword.equals("alldbs") || keyword.equals("resetdbs") || keyword.startsWith("db=");
    }

    void apply(String keyword) {
        String numbers = keyword.startsWith("db=") ? keyword.substring("db=".length()) : null;
        if (numbers != null && !NUMBERS.matcher(numbers).matches()) {
            throw numbers.matches("-\\d+|\\d{10,18}")
                    ? new RuleException("The provided database ID is out of range")
                    : RuleException.syntax();
        }
        all = keyword.equals("alldbs");
        allowed.clear();
        if (numbers != null) {
            Stream.of(numbers.split(",", -1)).map(Long::valueOf).forEach(allowed::add);
        }
    }

    void copyFrom(DatabaseRules other) {
        all = other.all;
        allowed.addAll(other.allowed);
    }
}
