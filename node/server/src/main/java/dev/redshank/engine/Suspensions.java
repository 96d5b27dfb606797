package dev.redshank.engine;

import dev.redshank.resp.ErrorReply;
import dev.redshank.server.Node;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The clients that wait for a reply. */
public final class Suspensions {
    private final Node node;
    private final Set<Suspension> all = new LinkedHashSet<>();

    public Suspensions(Node node) {
        this.node = node;
    }

    public int count() {
        return all.size();
    }

    public long countWithDeadline() {
        return all.stream().filter(Suspension::hasDeadline).count();
    }

    /** What they wait for cannot happen on a replica. */
    public void releaseForDemotion() {
        for (Suspension suspension : List.copyOf(all)) {
            if (suspension.isInterruptible()) {
                suspension.fail(
                        new ErrorReply(
                                "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)"));
                suspension.client().closeAfterReply();
            }
        }
    }

    Suspension suspend(Client client, Command command) {
        Suspension suspension = new Suspension(node, client, command);
        client.setSuspension(suspension);
        all.add(suspension);
        return suspension;
    }

    void remove(Suspension suspension) {
        all.remove(suspension);
    }
}
