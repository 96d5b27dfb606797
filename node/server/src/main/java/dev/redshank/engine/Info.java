package dev.redshank.engine;

import dev.redshank.memory.Text;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** The text of INFO, to which each part of the node adds its fields. */
public final class Info {
    /** The sections, in the order in which INFO shows them. */
    public enum Section {
        SERVER,
        CLIENTS,
        MEMORY,
        PERSISTENCE,
        STATS,
        REPLICATION,
        CPU,
        MODULES,
        COMMANDSTATS,
        ERRORSTATS,
        LATENCYSTATS,
        CLUSTER,
        KEYSPACE,
        SENTINEL;

        public boolean exists(boolean inSentinelMode) {
            return switch (this) {
                case SERVER, CLIENTS, STATS, CPU -> true;
                case SENTINEL -> inSentinelMode;
                default -> !inSentinelMode;
            };
        }

        String title() {
            return this == CPU ? name() : name().charAt(0) + Text.lowerCase(name().substring(1));
        }
    }

    private final Map<Section, StringBuilder> sections = new EnumMap<>(Section.class);

    public Info(Set<Section> wanted) {
        wanted.forEach(section -> sections.put(section, new StringBuilder("# " + section.title() + "\r\n")));
    }

    /** Whether the section was asked for, so that a caller can skip costly fields. */
    public boolean wants(Section section) {
        return sections.containsKey(section);
    }

    /** A boolean is shown as 1 or 0, and a double with two decimals. */
    public void add(Section section, String name, Object value) {
        StringBuilder text = sections.get(section);
        if (text != null) {
            text.append(name).append(':').append(show(value)).append("\r\n");
        }
    }

    /** This avoids a pattern switch, whose first use generates a class while clients wait. */
    private static String show(Object value) {
        if (value instanceof Boolean flag) {
            return flag ? "1" : "0";
        }
        return value instanceof Double number
                ? String.format(Locale.ROOT, "%.2f", number)
                : value.toString().replace('\r', ' ').replace('\n', ' ');
    }

    public BiConsumer<String, Object> in(Section section) {
        return (name, value) -> add(section, name, value);
    }

    /** Formats a size as Redis does, such as 1.50M. */
    public static String humanBytes(long bytes) {
        int power = Math.min(5, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
        return power == 0
                ? bytes + "B"
                : String.format(Locale.ROOT, "%.2f%c", bytes / Math.pow(1024, power), "BKMGTP".charAt(power));
    }

    public String text() {
        return String.join("\r\n", sections.values());
    }
}
