package dev.redshank.transfer.destination;

import dev.redshank.memory.HashSlot;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.LayoutEntry;
import dev.redshank.transfer.net.RespConnection;
import dev.redshank.transfer.net.ServerAddress;
import dev.redshank.transfer.report.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One thread's connections to the target, and which slot goes to which. */
final class SlotRouter implements AutoCloseable {
    private final Deployment servers;
    private final boolean holdsExpiry;
    private final Progress progress;
    private final Map<ServerAddress, RespConnection> links = new HashMap<>();
    private final @Nullable ServerAddress[] owners = new ServerAddress[HashSlot.COUNT];
    private boolean warned;

    SlotRouter(Deployment servers, boolean holdsExpiry, Progress progress) {
        this.servers = servers;
        this.holdsExpiry = holdsExpiry;
        this.progress = progress;
    }

    boolean isCluster() {
        return servers.isCluster();
    }

    RespConnection to(int slot) throws IOException {
        if (owners[slot] == null) {
            refresh();
        }
        return to(Objects.requireNonNull(owners[slot]));
    }

    RespConnection to(ServerAddress address) throws IOException {
        RespConnection link = links.get(address);
        if (link == null) {
            link = servers.endpoint().open(address);
            links.put(address, link);
            if (holdsExpiry && link.callAllowingError(Pipeline.HOLD_EXPIRY).isError() && !warned) {
                warned = true;
                progress.note(address + " refused CLIENT IMPORT-SOURCE, so it expires keys by its own clock;"
                        + " one that the source extends at the last moment can be lost");
            }
        }
        return link;
    }

    List<RespConnection> toAllPrimaries() throws IOException {
        List<RespConnection> all = new ArrayList<>();
        for (LayoutEntry primary : refresh()) {
            all.add(to(primary.address()));
        }
        return all;
    }

    /**
     * Throws if a primary has gone, since its replica may lack writes. One that handed its slots over is only
     * disconnected.
     */
    void ping() throws IOException {
        for (RespConnection link : List.copyOf(links.values())) {
            if (link.info("replication").isPrimary()) {
                continue;
            }
            if (!isCluster()) {
                throw new IOException(link.address() + " has become a replica");
            }
            links.remove(link.address());
            link.close();
            toAllPrimaries();
        }
    }

    List<LayoutEntry> refresh() throws IOException {
        List<LayoutEntry> primaries = servers.layout().requireAllSlots().primaries();
        primaries.forEach(primary -> primary.slots().stream().forEach(slot -> owners[slot] = primary.address()));
        Set<ServerAddress> current =
                primaries.stream().map(LayoutEntry::address).collect(Collectors.toSet());
        for (ServerAddress address : Set.copyOf(links.keySet())) {
            // A former primary is pinged before it is dropped: if it still answers, no write was lost.
            if (!current.contains(address)) {
                try (RespConnection old = Objects.requireNonNull(links.remove(address))) {
                    old.callAllowingError(List.of("PING"));
                }
            }
        }
        return primaries;
    }

    @Override
    public void close() {
        links.values().forEach(RespConnection::close);
    }
}
