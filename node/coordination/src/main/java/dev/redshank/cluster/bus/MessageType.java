package dev.redshank.cluster.bus;

/** The kinds of bus message, in the order of their wire codes. */
public enum MessageType {
    PING("ping"),
    PONG("pong"),
    MEET("meet"),
    FAIL("fail"),
    PUBLISH("publish"),
    VOTE_REQUEST("auth-req"),
    VOTE("auth-ack"),
    UPDATE("update"),
    PAUSE_REQUEST("mfstart"),
    MODULE("module"),
    PUBLISH_SHARD("publishshard");

    private final String label;

    MessageType(String label) {
        this.label = label;
    }

    /** The type's name in CLUSTER INFO. */
    public String label() {
        return label;
    }
}
