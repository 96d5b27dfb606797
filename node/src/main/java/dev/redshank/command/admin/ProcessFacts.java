package dev.redshank.command.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the operating system says about this process. Without /proc, what cannot be told is 0. */
public final class ProcessFacts {
    private static final double TICKS_PER_SECOND = 100;
    private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s*(\\d+) kB");
    private static final Pattern TOTAL = Pattern.compile("MemTotal:\\s*(\\d+) kB");

    /** The user and system time are the 12th and 13th fields after the name, which may itself hold spaces. */
    private static final Pattern CPU = Pattern.compile(".*\\)(?: \\S+){11} (\\d+) (\\d+) .*", Pattern.DOTALL);

    private static final class Machine {
        static final long BYTES =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    }

    private ProcessFacts() {}

    /** The machine's memory, or the container's limit if that is less. */
    public static long availableBytes() {
        return Machine.BYTES;
    }

    static long machineBytes() {
        return number("/proc/meminfo", TOTAL, 1) * 1024;
    }

    static long residentBytes() {
        return number("/proc/self/status", RESIDENT, 1) * 1024;
    }

    /** Of "self", the process, or of "thread-self". */
    static String userSeconds(String who) {
        return seconds(number("/proc/" + who + "/stat", CPU, 1));
    }

    static String systemSeconds(String who) {
        return seconds(number("/proc/" + who + "/stat", CPU, 2));
    }

    private static String seconds(long ticks) {
        return String.format(Locale.ROOT, "%.6f", ticks / TICKS_PER_SECOND);
    }

    private static long number(String file, Pattern pattern, int group) {
        try {
            Matcher match = pattern.matcher(Files.readString(Path.of(file), ISO_8859_1));
            return match.find() ? Long.parseLong(match.group(group)) : 0;
        } catch (IOException e) {
            return 0;
        }
    }
}
