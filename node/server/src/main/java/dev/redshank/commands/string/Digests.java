package dev.redshank.commands.string;

import com.dynatrace.hash4j.hashing.HashSink;
import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import java.util.HexFormat;

/** The digest of a string that DIGEST gives and IFDEQ compares: XXH3 in 16 hexadecimal digits. */
public final class Digests {
    private static final int DIGITS = 16;
    private static final int PIECE_BYTES = 8 * 1024;

    private Digests() {}

    /** Hashes off-heap bytes through a small array. */
    public static void feed(HashSink hash, Slice bytes) {
        byte[] piece = new byte[Math.min(bytes.length(), PIECE_BYTES)];
        for (int at = 0; at < bytes.length(); at += piece.length) {
            int count = Math.min(piece.length, bytes.length() - at);
            bytes.copyTo(at, piece, 0, count);
            hash.putBytes(piece, 0, count);
        }
    }

    static String of(Slice bytes) {
        HashStream64 hash = Hashing.xxh3_64().hashStream();
        feed(hash, bytes);
        return HexFormat.of().toHexDigits(hash.getAsLong());
    }

    static boolean matches(Slice bytes, Slice digest) {
        if (digest.length() != DIGITS) {
            throw ErrorReply.err("must be exactly " + DIGITS + " hexadecimal characters");
        }
        return digest.is(of(bytes));
    }
}
