package dev.redshank.feature.cluster;

import dev.redshank.resp.ReplyWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** A map reply that is built before its size is known. */
final class MapReply {
    private final Map<String, Consumer<ReplyWriter>> values = new LinkedHashMap<>();

    MapReply add(String name, String value) {
        values.put(name, reply -> reply.bulk(value));
        return this;
    }

    MapReply add(String name, long value) {
        values.put(name, reply -> reply.integer(value));
        return this;
    }

    MapReply addIf(boolean wanted, String name, String value) {
        return wanted ? add(name, value) : this;
    }

    MapReply addUnlessZero(String name, long value) {
        return value == 0 ? this : add(name, value);
    }

    void writeTo(ReplyWriter reply) {
        reply.map(values.size());
        values.forEach((name, value) -> {
            reply.bulk(name);
            value.accept(reply);
        });
    }
}
