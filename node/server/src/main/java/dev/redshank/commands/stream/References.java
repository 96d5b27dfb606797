package dev.redshank.commands.stream;

import dev.redshank.memory.Slice;
import org.jspecify.annotations.Nullable;

/** What deleting or trimming an entry does about the groups that have it pending. The names are the commands' options. */
enum References {
    /** The entry stays pending. */
    KEEPREF,
    /** The entry stops being pending. */
    DELREF,
    /** The entry is not deleted until every group has read and acknowledged it. */
    ACKED;

    static final String SYNTAX = "[KEEPREF|DELREF|ACKED]";

    static @Nullable References named(Slice word) {
        for (References each : values()) {
            if (word.is(each.name())) {
                return each;
            }
        }
        return null;
    }
}
