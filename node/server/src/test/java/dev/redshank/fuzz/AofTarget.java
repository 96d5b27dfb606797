package dev.redshank.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.aof.AofManifest;
import dev.redshank.aof.CommandFile;
import dev.redshank.platform.Disk;
import dev.redshank.rdb.ByteSource;
import dev.redshank.rdb.CorruptDataException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** An AOF's commands or its manifest. What is left after cutting off a tail must read as whole. */
final class AofTarget implements Target {
    private final FuzzedNode node = new FuzzedNode();
    private final FileChannel file;

    AofTarget() throws IOException {
        Path path = Files.createTempFile("redshank-fuzz", ".aof");
        file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
        Files.delete(path);
    }

    @Override
    public void accept(byte[] input) throws IOException {
        try {
            assertThat(AofManifest.parse(new String(input, ISO_8859_1)).parts())
                    .isNotEmpty()
                    .noneMatch(part -> part.name().contains("/"));
        } catch (CorruptDataException _) {
            // Then it may be commands.
        }
        Disk.writeFully(file.truncate(0), ByteBuffer.wrap(input));
        long wholeBytes;
        try {
            wholeBytes = read();
        } catch (CorruptDataException refusal) {
            assertThat(refusal).hasMessageStartingWith("at offset ");
            return;
        }
        file.truncate(wholeBytes);
        assertThat(read()).isEqualTo(wholeBytes);
    }

    @Override
    public List<byte[]> seeds() {
        String set = "*3\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\n1\r\n";
        return Target.bytesOf(
                "#TS:1\r\n" + set + "*1\r\n$5\r\nMULTI\r\n" + set + "*1\r\n$4\r\nEXEC\r\n#REPL:abc:1:0:1\r\n" + set,
                "# note\nfile a.1.base.rdb seq 1 type b\nfile \"a b\" seq 1 type i startoffset 0\nfile c seq 2 type h\n");
    }

    private long read() throws IOException {
        return CommandFile.read(
                file,
                0,
                ByteSource.of(file),
                node.node().keyspace(),
                request -> assertThat(request.count()).isPositive());
    }
}
