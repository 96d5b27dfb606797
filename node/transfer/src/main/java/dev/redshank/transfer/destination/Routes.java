package dev.redshank.transfer.destination;

import dev.redshank.memory.HashSlot;
import dev.redshank.transfer.net.Address;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.Link;
import dev.redshank.transfer.net.Member;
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
final class Routes implements AutoCloseable {
    private final Deployment servers;
    private final boolean holdsExpiry;
    private final Progress progress;
    private final Map<Address, Link> links = new HashMap<>();
    private final @Nullable Address[] owners = new Address[HashSlot.COUNT];
    private boolean warned;

    Routes(Deployment servers, boolean holdsExpiry, Progress progress) {
        this.servers = servers;
        this.holdsExpiry = holdsExpiry;
        this.progress = progress;
    }

    boolean isCluster() {
        return servers.isCluster();
    }

    Link to(int slot) throws IOException {
        if (owners[slot] == null) {
            refresh();
        }
        return to(Objects.requireNonNull(owners[slot]));
    }

    Link to(Address address) throws IOException {
        Link link = links.get(address);
        if (link == null) {
            link = servers.endpoint().open(address);
            links.put(address, link);
            if (holdsExpiry && link.ask(Pipeline.HOLD_EXPIRY).isError() && !warned) {
                warned = true;
                progress.note(address + " refused CLIENT IMPORT-SOURCE, so it expires keys by its own clock;"
                        + " one that the source extends at the last moment can be lost");
            }
        }
        return link;
    }

    List<Link> toAllPrimaries() throws IOException {
        List<Link> all = new ArrayList<>();
        for (Member primary : refresh()) {
            all.add(to(primary.address()));
        }
        return all;
    }

    /**
     * Throws if a primary has gone, since its replica may lack writes. One that handed its slots over is only
     * disconnected.
     */
    void ping() throws IOException {
        for (Link link : List.copyOf(links.values())) {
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

    List<Member> refresh() throws IOException {
        List<Member> primaries = servers.layout().requireAllSlots().primaries();
        primaries.forEach(primary -> primary.slots().stream().forEach(slot -> owners[slot] = primary.address()));
        Set<Address> current = primaries.stream().map(Member::address).collect(Collectors.toSet());
        for (Address address : Set.copyOf(links.keySet())) {
            // A former primary is pinged before it is dropped: if it still answers, no write was lost.
            if (!current.contains(address)) {
                try (Link old = Objects.requireNonNull(links.remove(address))) {
                    old.ask(List.of("PING"));
                }
            }
        }
        return primaries;
    }

    @Override
    public void close() {
        links.values().forEach(Link::close);
    }
}
