package dev.redshank.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** A parser under fuzzing. Input that it refuses in its own way is fine; any other exception is a finding. */
interface Target {
    void accept(byte[] input) throws Exception;

    /** Valid inputs to start from. */
    List<byte[]> seeds() throws Exception;

    /** Words that the fuzzer would take long to guess. */
    default List<String> dictionary() {
        return List.of();
    }

    static Target named(String name) throws IOException {
        return switch (name) {
            case "resp" -> new RespTarget();
            case "rdb" -> new RdbTarget();
            case "aof" -> new AofTarget();
            case "bus" -> new BusTarget();
            case "config" -> new ConfigTarget();
            default -> throw new IllegalArgumentException("there is no fuzz target named " + name);
        };
    }

    static List<byte[]> bytesOf(String... texts) {
        return Stream.of(texts).map(text -> text.getBytes(ISO_8859_1)).toList();
    }
}
