package dev.redshank.engine;

import dev.redshank.log.Log;
import dev.redshank.platform.Loop;

/** Stops the node at once and without saving, when going on would be unsafe. */
public final class FatalStop {
    private final Loop loop;
    private final Log log;
    private boolean happened;

    public FatalStop(Loop loop, Log log) {
        this.loop = loop;
        this.log = log;
    }

    public void stop(String cause) {
        log.warning("Stopping: " + cause);
        happened = true;
        loop.stop();
    }

    public boolean hasHappened() {
        return happened;
    }
}
