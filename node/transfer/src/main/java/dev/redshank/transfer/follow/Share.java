package dev.redshank.transfer.follow;

import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.destination.TargetLost;
import java.io.IOException;
import java.util.BitSet;

/** The part of the target's keyspace that comes from one source. */
record Share(Source source, Kind kind, Target target) {
    enum Kind {
        EVERYTHING,
        SLOTS,
        /** A client chose the server for each key, by a rule that is not known here. */
        UNKNOWN
    }

    String name() {
        return source.toString();
    }

    void removeKeys(Pipeline pipeline, String reason) {
        pipeline.flush();
        try {
            switch (kind) {
                case EVERYTHING -> target.removeAll();
                case SLOTS -> target.remove(source.slots(), pipeline);
                case UNKNOWN -> throw new StartOver(name() + " " + reason);
            }
        } catch (IOException e) {
            throw new TargetLost(e);
        }
    }

    void removeSlot(int slot, Pipeline pipeline) {
        if (kind == Kind.UNKNOWN) {
            throw new StartOver(name() + " flushed a slot");
        }
        BitSet slots = new BitSet();
        slots.set(slot, source.slots().get(slot));
        pipeline.flush();
        try {
            target.remove(slots, pipeline);
        } catch (IOException e) {
            throw new TargetLost(e);
        }
    }

    void removeLibraries(Pipeline pipeline) {
        target.libraries().deleteAll(name()::equals, pipeline);
    }
}
