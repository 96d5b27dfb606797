package dev.redshank.e2e.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The files that releases wrote, one folder for each. {@code scripts/store-release} makes such a folder. */
public final class Stored {
    public static final Path FOLDER = Product.ROOT.resolve("e2e/src/test/resources/stored");

    /** What every release stored, as {@link Contents} shows it. */
    public static final Map<String, String> DATA = Map.of(
            "counter", "string :-1 $1",
            "string", "string :4000000000000 $text",
            "list", "list :-1 *[$a, $1]",
            "set", "set :-1 *[$a, $b]",
            "hash", "hash :-1 *[$a, $1, $b, $2]*[:4000000000000, :-1]",
            "zset", "zset :-1 [a=1.5]",
            "stream", "stream :-1 *[*[$1-1, *[$a, $1]]]$1-1$0-0:1 group group$1-1$reader[$1-1, $reader, :1]");

    private Stored() {}

    /** Copies a file or a folder into the server's directory, and returns the copy. */
    public static Path copy(String path, Server server) {
        Path original = FOLDER.resolve(path);
        assertThat(Tool.run("cp", "-r", original, server.directory())).isEqualTo(new Tool.Result(0, ""));
        return server.directory().resolve(original.getFileName());
    }

    /** Replaces text in a copy, for the ports that it names: a test cannot count on those being free. */
    public static void replace(Path copy, String text, String replacement) throws IOException {
        Files.writeString(copy, Files.readString(copy).replace(text, replacement));
    }
}
