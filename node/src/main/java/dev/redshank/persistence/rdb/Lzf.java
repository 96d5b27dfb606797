package dev.redshank.persistence.rdb;

import com.ning.compress.lzf.ChunkEncoder;
import com.ning.compress.lzf.LZFChunk;
import com.ning.compress.lzf.util.ChunkEncoderFactory;
import dev.redshank.memory.Slice;

/** The compression of RDB strings. */
final class Lzf {
    /** Shorter strings gain little, and a longer one would hold up the data thread. */
    static final int MIN_BYTES = 64;

    static final int MAX_BYTES = LZFChunk.MAX_CHUNK_LEN;

    /** Three bytes can stand for at most 264. */
    static final int MAX_EXPANSION = 88;

    private static final double WORTHWHILE_RATIO = 0.9;

    private final ChunkEncoder encoder = ChunkEncoderFactory.safeNonAllocatingInstance(MAX_BYTES);
    private final byte[] input = new byte[MAX_BYTES];
    private final byte[] output = new byte[MAX_BYTES + MAX_BYTES / 16];

    /** The compressed length, or -1 if compression is not worth it. */
    int compress(Slice text) {
        text.copyTo(0, input, 0, text.length());
        int end = encoder.appendEncodedIfCompresses(input, WORTHWHILE_RATIO, 0, text.length(), output, 0);
        return end < 0 ? -1 : end - LZFChunk.HEADER_LEN_COMPRESSED;
    }

    /** Fills the target with what {@link #compress} made. */
    void copyCompressed(Slice target) {
        target.put(0, output, LZFChunk.HEADER_LEN_COMPRESSED, target.length());
    }

    /** The library decodes only on the heap, which is far smaller than the largest string. */
    static void decompress(Slice compressed, Slice target) throws CorruptDataException {
        int in = 0;
        int out = 0;
        try {
            while (in < compressed.length()) {
                int control = compressed.get(in++);
                if (control < 32) {
                    target.put(out, compressed.part(in, control + 1));
                    in += control + 1;
                    out += control + 1;
                    continue;
                }
                int length = (control >> 5) + 2 + (control >> 5 == 7 ? compressed.get(in++) : 0);
                int distance = ((control & 31) << 8 | compressed.get(in++)) + 1;
                // A match may overlap its own output, and then repeats it.
                for (int end = out + length; out < end; distance *= 2) {
                    int run = Math.min(distance, end - out);
                    target.move(out - distance, out, run);
                    out += run;
                }
            }
        } catch (IndexOutOfBoundsException e) {
            throw new CorruptDataException("a compressed string refers to bytes outside itself");
        }
        if (out != target.length()) {
            throw new CorruptDataException("a compressed string is shorter than it declares");
        }
    }
}
