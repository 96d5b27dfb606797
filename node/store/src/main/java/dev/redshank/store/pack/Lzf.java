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

    public static final int MAX_BYTES = LZFChunk.MAX_CHUNK_LEN;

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
        Expansion expansion = new Expansion();
        return expansion.expand(compressed, target) == compressed.length() && expansion.length() == target.length();
    }

    /** Decompresses bytes that arrive in pieces. */
    public static final class Expansion {
        private int length;

        /** How many bytes have come out so far. */
        public int length() {
            return length;
        }

        /**
         * Carries out the whole instructions in a piece. The target starts with what has come out so far. Returns how
         * many bytes those instructions took, or -1 if they are invalid or overrun the target.
         */
        public int expand(Slice piece, Slice target) {
            int in = 0;
            try {
                while (in < piece.length()) {
                    int control = piece.get(in);
                    int end = in + (control < 32 ? control + 2 : control >> 5 == 7 ? 3 : 2);
                    if (end > piece.length()) {
                        break;
                    }
                    if (control < 32) {
                        target.put(length, piece.part(in + 1, control + 1));
                        length += control + 1;
                    } else {
                        int count = (control >> 5) + 2 + (control >> 5 == 7 ? piece.get(in + 1) : 0);
                        repeat(target, ((control & 31) << 8 | piece.get(end - 1)) + 1, count);
                    }
                    in = end;
                }
            } catch (IndexOutOfBoundsException e) {
                return -1;
            }
            return in;
        }

        /** A match may overlap its own output, and then repeats it. */
        private void repeat(Slice target, int firstDistance, int count) {
            for (int end = length + count, distance = firstDistance; length < end; distance *= 2) {
                int run = Math.min(distance, end - length);
                target.move(length - distance, length, run);
                length += run;
            }
        }
    }
}
