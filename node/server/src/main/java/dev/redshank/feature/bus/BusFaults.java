package dev.redshank.feature.bus;

import dev.redshank.cluster.bus.Message;

/** The faults that DEBUG can give the bus, for test suites. */
public final class BusFaults {
    public static final int NONE = -1;
    public static final int ALL = -2;

    /** The wire code of the messages that are dropped on arrival. */
    public long droppedType = NONE;

    public boolean closesLinkOnDrop;
    public boolean refusesToDial;

    boolean drops(Message message) {
        return droppedType == ALL || droppedType == message.body().type().ordinal();
    }
}
