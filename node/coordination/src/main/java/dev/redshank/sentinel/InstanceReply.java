package dev.redshank.sentinel;

import dev.redshank.memory.Text;
import java.util.ArrayList;
import java.util.List;

/** What a server or another sentinel answers. Status and bulk replies and integers are all text; a nil is empty text. */
public sealed interface InstanceReply {
    record Value(String text) implements InstanceReply {}

    record Failure(String text) implements InstanceReply {
        /**
         * The error's first word. Only that is logged, because the rest may repeat the command's arguments and so a
         * password.
         */
        String code() {
            return Text.truncate(text.split(" ", 2)[0], 32);
        }
    }

    record Items(List<InstanceReply> items) implements InstanceReply {}

    /** The texts of an array that holds only values, or an empty list for any other reply. */
    default List<String> texts() {
        if (!(this instanceof Items(List<InstanceReply> items))) {
            return List.of();
        }
        List<String> texts = new ArrayList<>(items.size());
        for (InstanceReply item : items) {
            if (!(item instanceof Value(String text))) {
                return List.of();
            }
            texts.add(text);
        }
        return texts;
    }
}
