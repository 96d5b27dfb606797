package dev.redshank.transfer;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The options of one command. A value is never repeated in an error, because it may hold a password. */
final class Options {
    private static final Set<String> SWITCHES = Set.of("json", "flush", "replace", "once", "verify-only");
    private static final List<String> COMMON = List.of("from", "to", "json", "timeout", "s3-endpoint", "s3-region");
    private static final List<String> PER_SERVER =
            List.of("user", "password-file", "cacert", "cert", "key", "tls-name");
    private static final Map<String, List<String>> OWN = Map.of(
            "backup", List.of("name", "keep"),
            "restore", List.of("flush", "replace", "verify-only"),
            "import", List.of("flush", "replace", "once", "cutover-file"));

    private final Map<String, List<String>> values = new HashMap<>();

    Options(String command, List<String> arguments) {
        Set<String> allowed = allowed(command);
        for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
            String[] parts = rest.next().split("=", 2);
            if (!parts[0].matches("--[a-z0-9-]{1,40}")) {
                throw new UsageException(command + " takes only options, such as --from and --to");
            }
            String name = parts[0].substring(2);
            if (!allowed.contains(name)) {
                throw new UsageException(command + " has no option " + parts[0]);
            }
            boolean isSwitch = SWITCHES.contains(name);
            String value = parts.length == 2 ? parts[1] : !isSwitch && rest.hasNext() ? rest.next() : "";
            if (isSwitch ? parts.length == 2 : value.isEmpty() || value.startsWith("--")) {
                throw new UsageException(parts[0] + (isSwitch ? " takes no value" : " needs a value"));
            }
            values.computeIfAbsent(name, _ -> new ArrayList<>()).add(value);
        }
    }

    boolean has(String name) {
        return values.containsKey(name);
    }

    List<String> all(String name) {
        if (!has(name)) {
            throw new UsageException("--" + name + " is missing");
        }
        return values.getOrDefault(name, List.of());
    }

    String required(String name) {
        if (all(name).size() > 1) {
            throw new UsageException("--" + name + " may be given only once");
        }
        return all(name).getFirst();
    }

    Optional<String> optional(String name) {
        return has(name) ? Optional.of(required(name)) : Optional.empty();
    }

    Optional<Integer> positive(String name) {
        return optional(name).map(text -> {
            if (!text.matches("[1-9]\\d{0,8}")) {
                throw new UsageException("--" + name + " must be a whole number from 1 to 999999999");
            }
            return Integer.parseInt(text);
        });
    }

    void refuse(String name, String reason) {
        if (has(name)) {
            throw new UsageException("--" + name + " " + reason);
        }
    }

    private static Set<String> allowed(String command) {
        List<String> own = OWN.get(command);
        if (own == null) {
            throw new UsageException("name a command: backup, restore or import");
        }
        Set<String> allowed = new HashSet<>(COMMON);
        allowed.addAll(own);
        for (String option : PER_SERVER) {
            if (!command.equals("restore")) {
                allowed.add("from-" + option);
            }
            if (!command.equals("backup")) {
                allowed.add("to-" + option);
            }
        }
        return allowed;
    }
}
