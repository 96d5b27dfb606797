package dev.redshank.server.os;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;

/** What Linux says about the memory of the machine, the container and this process. Elsewhere the figures are 0. */
final class HostMemory {
    private static final Path STATUS = Path.of("/proc/self/status");

    private static final class Limits {
        static final long MACHINE_BYTES = kilobytes(Path.of("/proc/meminfo"), "MemTotal:");
        static final long CGROUP_BYTES = cgroupLimit(read(Path.of("/proc/self/cgroup")), Path.of("/sys/fs/cgroup"));
    }

    private HostMemory() {}

    static long machineBytes() {
        return Limits.MACHINE_BYTES;
    }

    /** The machine's memory, or the container's limit if that is less, as they were when first asked for. */
    static long availableBytes() {
        // By default the JVM's heap may take a quarter of the machine.
        return machineBytes() == 0
                ? 4 * Runtime.getRuntime().maxMemory()
                : Math.min(machineBytes(), Limits.CGROUP_BYTES);
    }

    /** The container's limit, if it has one below the machine's memory. */
    static OptionalLong containerLimit() {
        return Limits.CGROUP_BYTES < machineBytes() ? OptionalLong.of(Limits.CGROUP_BYTES) : OptionalLong.empty();
    }

    static long residentBytes() {
        return kilobytes(STATUS, "VmRSS:");
    }

    /** The resident memory that is no file's, and that the kernel therefore cannot take back. */
    static long anonymousBytes() {
        return kilobytes(STATUS, "RssAnon:");
    }

    /** The lowest limit of the process's cgroup, v1 or v2, and of those above it. In a container only the top one is seen. */
    static long cgroupLimit(String memberships, Path mount) {
        long limit = Long.MAX_VALUE;
        for (String line : memberships.split("\n", -1)) {
            String[] parts = line.split(":", 3);
            if (parts.length == 3 && parts[1].isEmpty()) {
                limit = Math.min(limit, lowestOnPath(mount, parts[2], "memory.max"));
            } else if (parts.length == 3 && parts[1].equals("memory")) {
                limit = Math.min(limit, lowestOnPath(mount.resolve("memory"), parts[2], "memory.limit_in_bytes"));
            }
        }
        return limit;
    }

    private static long lowestOnPath(Path root, String group, String file) {
        long limit = Long.MAX_VALUE;
        for (Path at = Path.of(root.toString(), group); at != null && at.startsWith(root); at = at.getParent()) {
            String text = read(at.resolve(file)).strip();
            if (!text.isEmpty() && Character.isDigit(text.charAt(0))) {
                limit = Math.min(limit, (long) Double.parseDouble(text));
            }
        }
        return limit;
    }

    private static long kilobytes(Path file, String name) {
        String text = read(file);
        int start = text.indexOf(name);
        return start < 0
                ? 0
                : 1024
                        * Long.parseLong(text.substring(start + name.length(), text.indexOf("kB", start))
                                .strip());
    }

    static String read(Path file) {
        try {
            return Files.readString(file, ISO_8859_1);
        } catch (IOException e) {
            return "";
        }
    }
}
