package dev.redshank.feature.bus;

import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.function.Consumer;

/**
 * Bounds the heap that the bus's unfinished packets and unhandled messages take in all, by reading from fewer links. The
 * link that has held bytes for longest may always finish its packet, so that some link can go on.
 */
final class ReadBudget {
    private static final int MAX_QUEUED_EVENTS = 256;

    /** One link's part of the budget. */
    final class Account {
        private final Consumer<Boolean> pauseReading;
        private long packetBytes;
        private int queuedEvents;
        private boolean paused;
        private boolean closed;

        private Account(Consumer<Boolean> pauseReading) {
            this.pauseReading = pauseReading;
        }

        /** Sets how many bytes the link holds of a packet that has yet to end. */
        void setPacketBytes(long bytes) {
            heldBytes += bytes - packetBytes;
            packetBytes = bytes;
            review();
        }

        void queued(int bytes) {
            count(1, bytes);
        }

        void handled(int bytes) {
            count(-1, -bytes);
        }

        void close() {
            closed = true;
            setPacketBytes(0);
        }

        private void count(int events, int bytes) {
            queuedEvents += events;
            heldBytes += bytes;
            review();
        }

        private void review() {
            boolean wasOver = over;
            over = heldBytes > limitBytes;
            if (packetBytes > 0 || queuedEvents > 0) {
                holders.add(this);
            } else {
                holders.remove(this);
            }
            apply();
            if (wasOver && !over) {
                holders.forEach(Account::apply);
            } else if (over) {
                holders.getFirst().apply();
            }
        }

        private void apply() {
            boolean mayFinish = queuedEvents == 0 && (packetBytes == 0 || equals(holders.getFirst()));
            boolean pauses = queuedEvents >= MAX_QUEUED_EVENTS || (over && !mayFinish);
            if (pauses != paused && !closed) {
                paused = pauses;
                pauseReading.accept(pauses);
            }
        }
    }

    private final long limitBytes;
    private final SequencedSet<Account> holders = new LinkedHashSet<>();
    private long heldBytes;
    private boolean over;

    ReadBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    Account open(Consumer<Boolean> pauseReading) {
        return new Account(pauseReading);
    }
}
