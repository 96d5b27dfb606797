package dev.redshank.server.net;

import dev.redshank.memory.Slice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import java.nio.ByteBuffer;

/** One buffer serves every link, because each read is finished with before the next. */
final class ReadBuffer {
    static final int MAX_READS_PER_TURN = 16;
    private static final int BYTES = 64 * 1024;

    private final ByteBuffer memory = ByteBuffer.allocateDirect(BYTES);
    private final ByteBuf buffer = Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(memory));
    private final Slice whole = new Slice().view(memory, 0, BYTES);
    private final Slice received = new Slice();

    /** Makes a channel read into the shared buffer. */
    RecvByteBufAllocator receiveAllocator() {
        return new DefaultMaxMessagesRecvByteBufAllocator(MAX_READS_PER_TURN) {
            @Override
            @SuppressWarnings("deprecation") // The interface to implement is itself deprecated.
            public ExtendedHandle newHandle() {
                return new MaxMessageHandle() {
                    @Override
                    public ByteBuf allocate(ByteBufAllocator unused) {
                        return buffer.clear();
                    }

                    @Override
                    public int guess() {
                        return BYTES;
                    }
                };
            }
        };
    }

    /** Takes as much as fits, as if it had just been read. */
    ByteBuf receive(ByteBuf decrypted) {
        return buffer.clear().writeBytes(decrypted, Math.min(BYTES, decrypted.readableBytes()));
    }

    /** The bytes of the latest read. */
    Slice received() {
        return received.view(whole, 0, buffer.writerIndex());
    }
}
