package dev.redshank.feature.slotmigration;

import dev.redshank.engine.Pauses;
import dev.redshank.engine.spec.Flag;
import java.util.BitSet;

/** The slots whose commands must wait for an atomic move. A held command is judged afresh afterwards. */
public final class SlotHolds {
    private final Pauses pauses;
    private BitSet slowed = new BitSet();
    private BitSet paused = new BitSet();
    private BitSet stopped = new BitSet();
    private boolean any;

    public SlotHolds(Pauses pauses) {
        this.pauses = pauses;
    }

    public boolean isActive() {
        return any;
    }

    public boolean holdsBack(int slot, int flags) {
        return stopped.get(slot) || (Flag.mayWrite(flags) && (paused.get(slot) || slowed.get(slot)));
    }

    /** Whether a write must wait that could touch any slot, such as a script or FLUSHALL. */
    public boolean holdsBackUnbounded() {
        return !paused.isEmpty() || !stopped.isEmpty();
    }

    /**
     * Slowed slots have more changes than their link takes. No write at all may reach paused ones. Stopped ones may
     * already be served elsewhere, so reads wait too.
     */
    void set(BitSet newSlowed, BitSet newPaused, BitSet newStopped) {
        boolean changes = !(newSlowed.equals(slowed) && newPaused.equals(paused) && newStopped.equals(stopped));
        slowed = newSlowed;
        paused = newPaused;
        stopped = newStopped;
        any = !slowed.isEmpty() || holdsBackUnbounded();
        if (changes) {
            pauses.retryPostponed();
        }
    }
}
