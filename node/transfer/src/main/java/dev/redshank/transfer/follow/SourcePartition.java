package dev.redshank.transfer.follow;

import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.destination.TargetLostException;
import java.io.IOException;
import java.util.BitSet;

/** The part of the target's keyspace that comes from one source. */
record SourcePartition(Source source, Kind kind, Target target) {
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
                case UNKNOWN -> throw new RestartImportException(name() + " " + reason);
            }
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    void removeSlot(int slot, Pipeline pipeline) {
        if (kind == Kind.UNKNOWN) {
            throw new RestartImportException(name() + " flushed a slot");
        }
        BitSet slots = new BitSet();
        slots.set(slot, source.slots().get(slot));
        pipeline.flush();
        try {
            target.remove(slots, pipeline);
        } catch (IOException e) {
            throw new TargetLostException(e);
        }
    }

    void removeLibraries(Pipeline pipeline) {
        target.libraries().deleteAll(name()::equals, pipeline);
    }
}
