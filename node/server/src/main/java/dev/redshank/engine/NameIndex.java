package dev.redshank.engine;

import dev.redshank.memory.Slice;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a command by name in any letter case, without allocating. */
final class NameIndex {
    private final Map<String, Command> byName = new LinkedHashMap<>();

    // These arrays are an open-addressing copy of the map, rebuilt on the first lookup after a change.
    private @Nullable String[] names = new String[0];
    private @Nullable Command[] commands = new Command[0];

    boolean isEmpty() {
        return byName.isEmpty();
    }

    List<Command> all() {
        return List.copyOf(byName.values());
    }

    void put(String name, Command command) {
        if (byName.putIfAbsent(name, command) != null) {
            throw new IllegalArgumentException("there is already a command named " + name);
        }
        names = new String[0];
    }

    @Nullable
    Command remove(String name) {
        names = new String[0];
        return byName.remove(name);
    }

    @Nullable
    Command find(String lowerCaseName) {
        return byName.get(lowerCaseName);
    }

    @Nullable
    Command find(Slice name) {
        if (names.length == 0) {
            rebuild();
        }
        int length = name.length();
        int mask = names.length - 1;
        int start = length == 0 ? 0 : hash(length, name.get(0), name.get(length / 2), name.get(length - 1));
        for (int i = start & mask; ; i = (i + 1) & mask) {
            String candidate = names[i];
            if (candidate == null || name.is(candidate)) {
                return commands[i];
            }
        }
    }

    private void rebuild() {
        int size = Integer.highestOneBit(byName.size() + 1) * 8;
        names = new String[size];
        commands = new Command[size];
        byName.forEach((name, command) -> {
            int length = name.length();
            int i = hash(length, name.charAt(0), name.charAt(length / 2), name.charAt(length - 1)) & (size - 1);
            while (names[i] != null) {
                i = (i + 1) & (size - 1);
            }
            names[i] = name;
            commands[i] = command;
        });
    }

    private static int hash(int length, int first, int middle, int last) {
        return ((length << 24 | first << 16 | middle << 8 | last | 0x202020) * 0x9e3779b1) >>> 16;
    }
}
