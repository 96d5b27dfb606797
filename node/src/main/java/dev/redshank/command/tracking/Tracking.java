package dev.redshank.command.tracking;

import dev.redshank.command.Call;
import dev.redshank.command.Client;
import dev.redshank.command.Feature;
import dev.redshank.command.Node;
import dev.redshank.command.table.Command;
import dev.redshank.memory.Slice;
import org.jspecify.annotations.Nullable;

/** Tells clients when keys that they cache have changed. No command turns it on yet. */
public final class Tracking implements Feature {
    public Tracking(Node node) {}

    /** After each command with {@link Flag#READONLY}, a script's calls included. */
    public void keysWereRead(Call call) {}

    /** After each request outside a transaction: CLIENT CACHING holds for one. */
    public void requestEnded(Client client, @Nullable Command command) {}

    public void invalidate(Slice key) {}

    public void invalidateAll() {}

    /** At the end of each turn of the loop. */
    public void broadcast() {}
}
