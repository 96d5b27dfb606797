package dev.redshank.transfer.data;

import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import dev.redshank.store.hash.HashValue;
import dev.redshank.store.list.ListValue;
import dev.redshank.store.set.SetValue;
import dev.redshank.store.stream.StreamValue;
import dev.redshank.store.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** Turns a value that is too large for one RESTORE into commands that build it, each of bounded size. */
public final class Pieces {
    /** Well under the least that proto-max-bulk-len can be. One element that is larger goes alone. */
    private static final int PIECE_BYTES = 256 * 1024;

    private static final int ELEMENT_OVERHEAD_BYTES = 64;

    private final String key;
    private final Consumer<List<String>> commands;
    private List<String> piece = new ArrayList<>();
    private long pieceBytes;

    private Pieces(String key, Consumer<List<String>> commands) {
        this.key = key;
        this.commands = commands;
    }

    /** The key must not exist. Its expiry is not set. */
    public static void of(Value value, String key, Consumer<List<String>> commands) {
        Pieces pieces = new Pieces(key, commands);
        switch (value.type()) {
            case STRING -> pieces.string(value.payload());
            case LIST -> new ListValue(value).forEach(element -> pieces.add("RPUSH", Decoder.text(element)));
            case SET -> new SetValue(value).forEach(member -> pieces.add("SADD", Decoder.text(member)));
            case ZSET ->
                new SortedSetValue(value)
                        .forEach((member, score) -> pieces.add("ZADD", Doubles.format(score), Decoder.text(member)));
            case HASH -> pieces.hash(new HashValue(value));
            case STREAM -> new StreamPieces(new StreamValue(value), key, commands).write();
        }
        pieces.endPiece();
    }

    private void string(Slice bytes) {
        for (int at = 0; at < bytes.length(); at += PIECE_BYTES) {
            commands.accept(List.of(
                    "APPEND", key, Decoder.text(bytes.part(at, Math.min(PIECE_BYTES, bytes.length() - at)))));
        }
    }

    private void hash(HashValue hash) {
        hash.forEach(() -> add("HSET", Decoder.text(hash.field()), Decoder.text(hash.value())));
        endPiece();
        hash.forEach(() -> {
            if (hash.expiresAt() != Database.NO_EXPIRY) {
                commands.accept(
                        List.of("HPEXPIREAT", key, "" + hash.expiresAt(), "FIELDS", "1", Decoder.text(hash.field())));
            }
        });
    }

    private void add(String command, String... words) {
        if (piece.isEmpty()) {
            Collections.addAll(piece, command, key);
        }
        for (String word : words) {
            piece.add(word);
            pieceBytes += word.length() + ELEMENT_OVERHEAD_BYTES;
        }
        if (pieceBytes >= PIECE_BYTES) {
            endPiece();
        }
    }

    private void endPiece() {
        if (!piece.isEmpty()) {
            commands.accept(piece);
            piece = new ArrayList<>();
            pieceBytes = 0;
        }
    }
}
