package dev.redshank.cluster.protocol;

import dev.redshank.cluster.bus.MessageEncoder;
import dev.redshank.cluster.core.ClusterEffect;
import dev.redshank.memory.HeapShare;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Carries out the protocol's effects under one rule: no message, and no reply to an administrator, leaves before the
 * state that it was based on is on disk. Changes made during a write share the next one.
 */
public final class StoreGate {
    /** Messages beyond this are dropped while the disk is stuck, as a congested network would drop them. */
    private static final long MAX_HELD_BYTES = Math.min(64L << 20, HeapShare.LIMIT_BYTES);

    /** Carries out effects. These methods must not call back into the protocol. */
    public interface Host {
        void perform(ClusterEffect effect);

        /** Starts to write nodes.conf durably. {@link #onStored} must follow. */
        void store(String contents);
    }

    private record Held(long version, int bytes, Runnable action) {}

    private final ClusterProtocol protocol;
    private final Host host;
    private final Queue<Held> held = new ArrayDeque<>();
    private long heldBytes;
    private long storedVersion;
    private long writingVersion;

    public StoreGate(ClusterProtocol protocol, Host host) {
        this.protocol = protocol;
        this.host = host;
    }

    /** Call after every input to the protocol. */
    public void flush() {
        for (ClusterEffect effect = protocol.pollEffect(); effect != null; effect = protocol.pollEffect()) {
            if (effect instanceof ClusterEffect.Send send && !isStored()) {
                hold(send);
            } else {
                host.perform(effect);
            }
        }
        if (writingVersion == storedVersion && version() != storedVersion) {
            writingVersion = version();
            host.store(protocol.nodesWriter().file());
        }
    }

    private boolean isStored() {
        return version() == storedVersion && held.isEmpty();
    }

    /** Runs the action once the present state is on disk. */
    public void whenStored(Runnable action) {
        if (isStored()) {
            action.run();
        } else {
            held.add(new Held(version(), 0, action));
        }
    }

    public void onStored() {
        storedVersion = writingVersion;
        while (!held.isEmpty() && held.element().version <= storedVersion) {
            Held next = held.remove();
            heldBytes -= next.bytes;
            next.action.run();
        }
        flush();
    }

    private void hold(ClusterEffect.Send send) {
        if (heldBytes < MAX_HELD_BYTES) {
            int bytes = MessageEncoder.sizeWithoutExtensions(send.message().body());
            heldBytes += bytes;
            held.add(new Held(version(), bytes, () -> host.perform(send)));
        }
    }

    private long version() {
        return protocol.topology().version();
    }
}
