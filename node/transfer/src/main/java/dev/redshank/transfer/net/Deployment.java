package dev.redshank.transfer.net;

import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** The standalone server or the cluster behind one URL. A cluster stays reachable when the node in the URL goes. */
public final class Deployment {
    private final ServerConnector endpoint;
    private final boolean cluster;
    private List<ServerAddress> known;

    private Deployment(ServerConnector endpoint, boolean cluster) {
        this.endpoint = endpoint;
        this.cluster = cluster;
        this.known = List.of(endpoint.address());
    }

    /**
     * Connects to find out whether this is a cluster. It does not retry, since a failure here is most often a wrong
     * URL.
     */
    public static Deployment at(ServerConnector endpoint) {
        try (RespConnection link = endpoint.openForQueries(endpoint.address())) {
            return new Deployment(
                    endpoint, link.info("cluster").text("cluster_enabled").equals("1"));
        } catch (IOException e) {
            throw new TransferException(TransferException.describe(e));
        }
    }

    public ServerConnector endpoint() {
        return endpoint;
    }

    public boolean isCluster() {
        return cluster;
    }

    public SlotLayout layoutSeenBy(RespConnection link) throws IOException {
        return cluster ? SlotLayout.ofCluster(link) : SlotLayout.ofStandalone(link);
    }

    /**
     * Reads the slot layout. It asks a different node each time, so that one with a stale view cannot mislead for long.
     */
    public synchronized SlotLayout layout() throws IOException {
        IOException fault = new IOException("no node serves any slot");
        for (ServerAddress address : known) {
            try (RespConnection link = endpoint.openForQueries(address)) {
                SlotLayout layout = layoutSeenBy(link);
                if (!layout.primaries().isEmpty()) {
                    remember(layout, address);
                    return layout;
                }
            } catch (IOException e) {
                fault = e;
            }
        }
        throw fault;
    }

    private void remember(SlotLayout layout, ServerAddress asked) {
        if (cluster) {
            List<ServerAddress> live = layout.members().stream()
                    .filter(member -> !member.failed())
                    .map(LayoutEntry::address)
                    .collect(Collectors.toCollection(ArrayList::new));
            Collections.rotate(live, -1 - live.indexOf(asked));
            live.add(endpoint.address());
            known = live.stream().distinct().toList();
        }
    }
}
