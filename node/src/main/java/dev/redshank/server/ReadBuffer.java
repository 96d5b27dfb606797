package dev.redshank.server;

import dev.redshank.memory.Slice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import java.nio.ByteBuffer;

/** One buffer for reading and one for writing serve every link, because each is finished with before the next is used. */
final class SharedBuffers {
    static final int BYTES = 64 * 1024;

    static final int MAX_READS_PER_TURN = 16;

    private final ByteBuffer readMemory = ByteBuffer.allocateDirect(BYTES);
    private final ByteBuf readBuffer = Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(readMemory));
    private final Slice readBytes = new Slice().view(readMemory, 0, BYTES);
    private final Slice received = new Slice();
    private final ByteBuffer writeMemory = ByteBuffer.allocateDirect(BYTES);
    private final Slice writeBytes = new Slice().view(writeMemory, 0, BYTES);

    /** Makes a channel read into the shared buffer. */
    RecvByteBufAllocator receiveAllocator() {
        return new DefaultMaxMessagesRecvByteBufAllocator(MAX_READS_PER_TURN) {
            @Override
            @SuppressWarnings("deprecation") // The interface to implement is itself deprecated.
            public ExtendedHandle newHandle() {
                return new MaxMessageHandle() {
                    @Override
                    public ByteBuf allocate(ByteBufAllocator unused) {
                        return readBuffer.clear();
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
        return readBuffer.clear().writeBytes(decrypted, Math.min(BYTES, decrypted.readableBytes()));
    }

    /** The bytes of the latest read. */
    Slice received() {
        return received.view(readBytes, 0, readBuffer.writerIndex());
    }

    /** At most {@link #BYTES}, in a buffer that a system call can take. */
    ByteBuffer stage(Slice bytes) {
        writeBytes.put(0, bytes);
        return writeMemory;
    }
}
