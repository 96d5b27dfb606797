package dev.redshank.e2e.kubernetes;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Cuts the file in $FILE off in the middle of its first line. */
public final class Truncator {
    private static final int KEPT_BYTES = 50;

    private Truncator() {}

    public static void main(String[] args) throws IOException {
        try (FileChannel file = FileChannel.open(Path.of(Environment.require("FILE")), StandardOpenOption.WRITE)) {
            file.truncate(KEPT_BYTES);
        }
    }
}
