package dev.redshank.store.pack;

import com.ning.compress.lzf.ChunkEncoder;
import com.ning.compress.lzf.LZFChunk;
import com.ning.compress.lzf.util.ChunkEncoderFactory;
import dev.redshank.memory.Slice;

/** The compression of RDB strings and list chunks. */
public final class Lzf {
    /**
     * Only strings in this range are compressed. A shorter one gains little, and a longer one would hold up the data
     * thread.
     */
    private static final int MIN_BYTES = 64;

    private static final int MAX_BYTES = LZFChunk.MAX_CHUNK_LEN;

    /** The highest ratio of LZF: three compressed bytes can stand for at most 264. */
    public static final int MAX_EXPANSION = 88;

    private static final double WORTHWHILE_RATIO = 0.9;

    private record Workspace(ChunkEncoder encoder, byte[] input, byte[] output) {}

    /** Each thread has its own workspace, because a backup writes several files at once. */
    private static final ThreadLocal<Workspace> WORKSPACE = ThreadLocal.withInitial(() -> new Workspace(
            ChunkEncoderFactory.safeNonAllocatingInstance(MAX_BYTES),
            new byte[MAX_BYTES],
            new byte[MAX_BYTES + MAX_BYTES / 16]));

    private Lzf() {}

    /** Compresses the text, and returns the compressed length, or -1 if compression is not worth it. */
    public static int compress(Slice text) {
        if (text.length() < MIN_BYTES || text.length() > MAX_BYTES) {
            return -1;
        }
        Workspace own = WORKSPACE.get();
        text.copyTo(0, own.input, 0, text.length());
        int end = own.encoder.appendEncodedIfCompresses(own.input, WORTHWHILE_RATIO, 0, text.length(), own.output, 0);
        return end < 0 ? -1 : end - LZFChunk.HEADER_LEN_COMPRESSED;
    }

    /** Fills the target with what {@link #compress} made. */
    public static void copyCompressed(Slice target) {
        target.put(0, WORKSPACE.get().output, LZFChunk.HEADER_LEN_COMPRESSED, target.length());
    }

    /**
     * Decompresses, and returns whether the bytes were valid and filled the target exactly. The library is not used
     * here, because it decodes only on the heap, which is far smaller than the largest string.
     */
    public static boolean decompress(Slice compressed, Slice target) {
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
            return false;
        }
        return out == target.length();
    }
}
