package dev.redshank.sentinel;

import dev.redshank.memory.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a server or another sentinel answers. Status and bulk replies and integers are all text; a nil is empty text. */
public sealed interface Reply {
    record Value(String text) implements Reply {}

    record Failure(String text) implements Reply {
        /**
         * The error's first word. Only that is logged, because the rest may repeat the command's arguments and so a
         * password.
         */
        String code() {
            return Text.truncate(text.split(" ", 2)[0], 32);
        }
    }

    record Items(List<Reply> items) implements Reply {}

    static Reply of(String... texts) {
        return new Items(Stream.of(texts).<Reply>map(Value::new).toList());
    }

    /** The texts of an array that holds only values, or an empty list for any other reply. */
    default List<String> texts() {
        if (!(this instanceof Items(List<Reply> items))) {
            return List.of();
        }
        List<String> texts = new ArrayList<>(items.size());
        for (Reply item : items) {
            if (!(item instanceof Value(String text))) {
                return List.of();
            }
            texts.add(text);
        }
        return texts;
    }
}
