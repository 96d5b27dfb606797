package dev.redshank.server.os;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** What the operating system says about this process. Without /proc, what cannot be told is 0. */
public final class ProcessFacts {

    private static final double TICKS_PER_SECOND = 100;

    /** Counted from the field after the name, which may itself hold spaces. The system time follows it. */
    private static final int USER_TIME_FIELD = 11;

    public record CpuSeconds(String user, String system) {}

    private ProcessFacts() {}

    /** Of "self", the process, or of "thread-self". */
    public static CpuSeconds cpu(String who) {
        String stat = read("/proc/" + who + "/stat");
        String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", USER_TIME_FIELD + 3);
        return new CpuSeconds(seconds(fields, USER_TIME_FIELD), seconds(fields, USER_TIME_FIELD + 1));
    }

    private static String seconds(String[] fields, int index) {
        return String.format(
                Locale.ROOT, "%.6f", index < fields.length ? Long.parseLong(fields[index]) / TICKS_PER_SECOND : 0);
    }

    private static String read(String file) {
        try {
            return Files.readString(Path.of(file), ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }
}
