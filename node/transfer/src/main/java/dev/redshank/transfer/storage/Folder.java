package dev.redshank.transfer.storage;

import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;

/** A place for files, on a disk or in S3. Names are relative, with {@code /}; the empty name is the place itself. */
public interface Folder {
    record Entry(String name, long bytes, Instant modified) {}

    /**
     * A file that is being written. It exists under its name only after {@link #commit}; closing it earlier discards
     * it.
     */
    interface Upload extends AutoCloseable {
        void write(byte[] bytes) throws IOException;

        void commit() throws IOException;

        @Override
        void close();
    }

    /** The files here and one level down, or the place itself if it is a file. */
    List<Entry> list() throws IOException;

    InputStream read(String name) throws IOException;

    /** Begins a file, of which the size is only an estimate. */
    Upload write(String name, long expectedBytes) throws IOException;

    /** Deletes a file. It is no error if the file is gone already. */
    void delete(String name) throws IOException;

    /** The path or URL, for people. */
    String locate(String name);

    default List<Entry> listOrFail() {
        try {
            return list();
        } catch (IOException e) {
            throw new TransferException("cannot list " + locate(""), e);
        }
    }
}
