package dev.redshank.persistence.aof;

import dev.redshank.loop.Clock;
import dev.redshank.memory.Buffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adds the lines that start with # to the AOF: timestamps, and a {@link StreamMark} whenever the last one stops holding. */
final class Annotator {
    private final AofSettings settings;
    private final AofHost host;
    private final Clock clock;
    private long stampedSecond;
    private @Nullable String markedId;
    private long expectedOffset;

    Annotator(AofSettings settings, AofHost host, Clock clock) {
        this.settings = settings;
        this.host = host;
        this.clock = clock;
    }

    /** Before commands that the replication stream has yet to get. */
    void beforeCommands(Buffer out, int commandBytes) {
        if (settings.timestamps.get() && clock.unixSeconds() != stampedSecond) {
            stampedSecond = clock.unixSeconds();
            out.append("#TS:" + stampedSecond + "\r\n");
        }
        String id = host.writtenStreamId();
        if (!Objects.equals(id, markedId) || (id != null && host.streamOffset() != expectedOffset)) {
            mark(out);
        }
        expectedOffset += commandBytes;
    }

    /** The file ends with marks that this object did not write. */
    void forget() {
        markedId = "";
    }

    void mark(Buffer out) {
        out.append(host.currentMark().line());
        markedId = host.writtenStreamId();
        expectedOffset = host.streamOffset();
    }
}
