package dev.redshank.resp;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Writes a tree of ordinary Java values, for replies that are not on a hot path. */
public final class ReplyTree {
    /** Marks text as a simple string. A plain {@code String} is written as a bulk string. */
    public record Status(String text) {}

    private ReplyTree() {}

    /** Takes strings, numbers, {@link Status}, optionals, lists, sets and maps, in their order of iteration. */
    public static void write(ReplyWriter reply, Object value) {
        switch (value) {
            case String text -> reply.bulk(text);
            case Status status -> reply.simple(status.text());
            case Double number -> reply.real(number);
            case Number number -> reply.integer(number.longValue());
            case Optional<?> optional -> optional.ifPresentOrElse(present -> write(reply, present), reply::nil);
            case List<?> list -> {
                reply.array(list.size());
                writeEach(reply, list);
            }
            case Set<?> set -> {
                reply.set(set.size());
                writeEach(reply, set);
            }
            case Map<?, ?> map -> {
                reply.map(map.size());
                map.forEach((name, entry) -> writeEach(reply, Arrays.asList(name, entry)));
            }
            default -> throw new IllegalArgumentException("no reply type for " + value.getClass());
        }
    }

    private static void writeEach(ReplyWriter reply, Collection<?> values) {
        values.forEach(value -> write(reply, Objects.requireNonNull(value)));
    }
}
