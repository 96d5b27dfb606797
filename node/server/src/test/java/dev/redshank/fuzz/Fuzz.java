package dev.redshank.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What Jazzer runs, for the target that the property {@code redshank.fuzz} names. See {@code make fuzz}. */
public final class Fuzz {
    private static Target target;

    private Fuzz() {}

    public static void fuzzerInitialize() throws IOException {
        target = Target.named(System.getProperty("redshank.fuzz"));
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        target.accept(input);
    }

    /** Writes the target's seeds and dictionary into a directory. */
    public static void main(String[] arguments) throws Exception {
        fuzzerInitialize();
        Path corpus = Files.createDirectories(Path.of(arguments[0], "corpus"));
        List<byte[]> seeds = target.seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(corpus.resolve("seed-" + i), seeds.get(i));
        }
        Stream<String> words = Stream.concat(
                Stream.of("9223372036854775807", "-9223372036854775808", "4294967296"), target.dictionary().stream());
        Files.write(
                Path.of(arguments[0], "dictionary"),
                words.map(word -> '"' + word + '"').toList());
    }
}
