package dev.redshank.sentinel;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Caches the addresses of host names. Nothing waits for DNS: the last answer stays in use during a lookup. */
final class HostNames {
    private static final int MAX_NAMES = 16_384;
    private static final int MAX_LOOKUPS = 256;
    private static final long REFRESH_MS = 1000;

    private static final class Entry {
        @Nullable
        String ip;

        long answeredAtMs = Timing.NEVER;
        boolean reported;
    }

    private final SentinelHost host;
    private final SentinelOptions options;
    /** The least recently used name comes first. */
    private final LinkedHashMap<String, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

    private final Set<String> lookups = new HashSet<>();

    HostNames(SentinelHost host, SentinelOptions options) {
        this.host = host;
        this.options = options;
    }

    /** The address's IP, or null while its name has never been resolved. */
    @Nullable
    String ip(InstanceAddress address) {
        if (address.isIp()) {
            return address.host();
        }
        Entry entry = entry(address.host());
        if (host.nowMs() - entry.answeredAtMs >= REFRESH_MS
                && lookups.size() < MAX_LOOKUPS
                && lookups.add(address.host())) {
            host.resolve(address.host());
        }
        return entry.ip;
    }

    /** Whether an address from an INFO or a hello can be used yet. Both are repeated, so a refusal loses nothing. */
    boolean accepts(InstanceAddress address) {
        if (!address.isIp() && !options.resolveHostnames) {
            reportOnce(address.host(), "resolve-hostnames is off");
            return false;
        }
        return ip(address) != null;
    }

    boolean same(InstanceAddress one, InstanceAddress other) {
        if (one.port() != other.port()) {
            return false;
        }
        if (one.host().equalsIgnoreCase(other.host())) {
            return true;
        }
        String ip = ip(one);
        return ip != null && ip.equals(ip(other));
    }

    /** The address as clients, servers, other sentinels and the config file get it. */
    InstanceAddress shown(InstanceAddress address) {
        if (address.isIp() || (options.announceHostnames && options.resolveHostnames)) {
            return address;
        }
        String ip = ip(address);
        return ip == null ? address : new InstanceAddress(ip, address.port(), true);
    }

    /** Returns whether this is the name's first address. */
    boolean onResolved(String name, Optional<String> ip) {
        lookups.remove(name);
        Entry entry = entry(name);
        entry.answeredAtMs = host.nowMs();
        if (ip.isEmpty()) {
            reportOnce(name, "the lookup failed");
            return false;
        }
        boolean first = entry.ip == null;
        entry.ip = ip.get();
        entry.reported = false;
        return first;
    }

    private void reportOnce(String name, String cause) {
        Entry entry = entry(name);
        if (!entry.reported) {
            entry.reported = true;
            host.log().warning("Failed to resolve hostname '" + name + "': " + cause);
        }
    }

    private Entry entry(String name) {
        if (entries.size() == MAX_NAMES && !entries.containsKey(name)) {
            entries.pollFirstEntry();
        }
        return entries.computeIfAbsent(name, _ -> new Entry());
    }
}
