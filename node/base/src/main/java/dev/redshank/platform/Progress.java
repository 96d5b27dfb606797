package dev.redshank.platform;

/**
 * Long work that keeps the data thread reports here as it goes. That is how the node tells a long command from a hang, and
 * how it gets the chance to say so to its cluster.
 */
public final class Progress {
    private static final int STEPS_PER_REPORT = 1024;

    private Runnable listener = () -> {};
    private int stepsLeft;

    /** The listener runs in the middle of any command, so it must be quick and must not touch the data. */
    public void listen(Runnable newListener) {
        listener = newListener;
    }

    /** Counts a small step, such as one element or one node. It is cheap enough for any loop. */
    public void step() {
        if (--stepsLeft < 0) {
            report();
        }
    }

    /** Reports a step that took a millisecond or so. */
    public void report() {
        stepsLeft = STEPS_PER_REPORT;
        listener.run();
    }
}
