package dev.redshank.rdb;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.ByteQueue;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Resp;
import java.util.function.Consumer;

/**
 * The DUMP payload of a large value, as a RESP bulk string. Its length must come first, so the value is written twice from
 * the same instant: once to be measured, and once to be sent.
 */
final class SlicedDump implements ByteQueue.Part {
    private final ByteQueue measured;
    private final ByteQueue sent;
    private final RdbVersion version;
    private final Buffer framing;
    private long unsentBytes;
    private long checksum;

    SlicedDump(ByteQueue measured, ByteQueue sent, RdbVersion version, Allocator allocator) {
        this.measured = measured;
        this.sent = sent;
        this.version = version;
        this.framing = new Buffer(allocator);
    }

    @Override
    public boolean sendNext(Consumer<Slice> chunks) {
        framing.truncate(0);
        if (!measured.isEmpty()) {
            if (!measured.sendNext(chunk -> unsentBytes += chunk.length())) {
                Resp.header(framing, '$', unsentBytes + Dump.FOOTER_BYTES);
                chunks.accept(framing.contents());
            }
            return true;
        }
        if (!sent.isEmpty()) {
            sent.sendNext(chunk -> {
                unsentBytes -= chunk.length();
                checksum = Crc64.update(checksum, chunk);
                chunks.accept(chunk);
            });
            return true;
        }
        if (unsentBytes != 0) {
            throw new IllegalStateException("a value was not as long as it was measured to be");
        }
        Dump.appendFooter(framing, version, checksum);
        chunks.accept(framing.append("\r\n").contents());
        return false;
    }

    @Override
    public void close() {
        measured.close();
        sent.close();
        framing.close();
    }
}
