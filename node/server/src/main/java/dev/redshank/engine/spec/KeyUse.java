package dev.redshank.engine.spec;

import java.util.List;

/** What a command does to a key, in the words of Redis's key specifications, such as {@code RW access update}. */
public record KeyUse(List<String> flags) {
    /** The command returns data from the value. */
    public static final KeyUse READ = of("RO access");

    /** The command looks only at metadata, such as existence or length. */
    public static final KeyUse INSPECT = of("RO");

    public static final KeyUse UPDATE = of("RW update");
    public static final KeyUse READ_AND_UPDATE = of("RW access update");

    /** The command adds to the value without changing or revealing what it holds. */
    public static final KeyUse INSERT = of("RW insert");

    /** The command removes parts of the value. */
    public static final KeyUse REMOVE = of("RW delete");

    /** The command removes parts of the value and returns them. */
    public static final KeyUse TAKE = of("RW access delete");

    public static final KeyUse OVERWRITE = of("OW update");
    public static final KeyUse DELETE = of("RM delete");

    /** The argument is a shard channel, which is routed like a key but is not one. */
    public static final KeyUse CHANNEL = of("not_key");

    public static KeyUse of(String flags) {
        return new KeyUse(List.of(flags.split(" ", -1)));
    }

    public boolean needsReadPermission() {
        return flags.contains("access");
    }

    public boolean needsWritePermission() {
        return flags.contains("update") || flags.contains("insert") || flags.contains("delete");
    }

    /**
     * Whether this is a key and not a channel. It compares the lists, because linking a record's {@code equals} would
     * delay start-up.
     */
    public boolean isKey() {
        return !flags.equals(CHANNEL.flags);
    }

    /** The flags that describe the key, without those that describe the specification. */
    public List<String> keyFlags() {
        return flags.stream()
                .filter(flag -> !flag.equals("variable_flags") && !flag.equals("incomplete"))
                .toList();
    }
}
