package dev.redshank.transfer.net;

import dev.redshank.rdb.CorruptDataException;
import dev.redshank.rdb.RdbMetadata;
import dev.redshank.rdb.RdbVisitor;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A server's answer to PSYNC: where its stream goes on, and whether a snapshot comes first. */
public record PsyncReply(boolean isFull, StreamPosition position) {
    private static final int MARK_BYTES = 40;
    private static final Pattern FULL = Pattern.compile("\\+FULLRESYNC (\\w+) (\\d{1,18})");
    private static final Pattern CONTINUE = Pattern.compile("\\+CONTINUE ?(\\w*)");
    private static final Pattern SNAPSHOT = Pattern.compile("\\$(?:EOF:(.{40})|(\\d{1,18}))");

    /** Runs about once a second while the server prepares a snapshot. */
    @FunctionalInterface
    public interface Waiting {
        void run() throws IOException;
    }

    /** Asks for a snapshot and no stream. */
    public static PsyncReply snapshot(RespConnection link, Waiting waiting) throws IOException {
        link.callAllowingError(List.of("REPLCONF", "rdb-only", "1"));
        return stream(link, null, waiting);
    }

    public static PsyncReply stream(RespConnection link, @Nullable StreamPosition from, Waiting waiting)
            throws IOException {
        // The replies are ignored, since older servers refuse what they do not know. The version is sent because Valkey
        // sends field expiries only to a replica of version 9.
        link.callAllowingError(List.of("REPLCONF", "capa", "eof", "capa", "psync2", "capa", "redshank"));
        link.callAllowingError(List.of("REPLCONF", "version", "9.0.0"));
        link.write(from == null ? List.of("PSYNC", "?", "-1") : List.of("PSYNC", from.id(), "" + (from.offset() + 1)));
        link.flush();
        String answer = nextLine(link, waiting);
        Matcher full = FULL.matcher(answer);
        if (full.matches()) {
            return new PsyncReply(true, new StreamPosition(full.group(1), Long.parseLong(full.group(2))));
        }
        Matcher partial = CONTINUE.matcher(answer);
        if (from != null && partial.matches()) {
            return new PsyncReply(
                    false, partial.group(1).isEmpty() ? from : new StreamPosition(partial.group(1), from.offset()));
        }
        link.check("PSYNC", new RespValue(answer.charAt(0), answer.substring(1), List.of()));
        throw new IOException(link.address() + " answered PSYNC with " + MessageText.quote(answer));
    }

    /** Reads the snapshot that follows a full answer. Afterwards the link is at the first command. */
    public static RdbMetadata readSnapshot(
            RespConnection link, RdbVisitor visitor, Waiting waiting, LongConsumer received) throws IOException {
        Matcher header = SNAPSHOT.matcher(nextLine(link, waiting));
        if (!header.matches()) {
            throw new IOException(link.address() + " did not send the snapshot that it promised");
        }
        String mark = header.group(1);
        RespInput in = link.input();
        long end = mark == null ? in.offset() + Long.parseLong(header.group(2)) : Long.MAX_VALUE;
        try {
            Decoder.Scanned scanned = Decoder.ofThisThread()
                    .scan(
                            buffer -> {
                                boolean more = in.offset() < end;
                                received.accept(more ? in.readInto(buffer, end - in.offset()) : 0);
                                return more;
                            },
                            visitor);
            in.unread(scanned.extraBytes());
            if (mark == null ? in.offset() != end : !in.bytes(MARK_BYTES).equals(mark)) {
                throw new CorruptDataException("it goes on after its checksum");
            }
            return scanned.metadata();
        } catch (CorruptDataException e) {
            throw new TransferException("cannot use the snapshot of " + link.address(), e);
        }
    }

    private static String nextLine(RespConnection link, Waiting waiting) throws IOException {
        String line = link.input().line();
        while (line.isEmpty()) {
            waiting.run();
            line = link.input().line();
        }
        return line;
    }
}
