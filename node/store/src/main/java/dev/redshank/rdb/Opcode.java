package dev.redshank.rdb;

/** The bytes that start an RDB record which is not a key. */
public final class Opcode {
    public static final int FUNCTION = 245;

    /** This opcode is Valkey's. In Redis's newer formats the byte begins what a module has attached to a key. */
    static final int SLOT_IMPORT = 243;

    /** Redis's mark on a key that is not to be evicted. */
    static final int NEVER_EVICT = 241;

    static final int SLOT_INFO = 244;
    static final int PRERELEASE_FUNCTION = 246;
    static final int MODULE_AUX = 247;
    static final int IDLE = 248;
    static final int FREQUENCY = 249;
    static final int AUX = 250;
    static final int RESIZE_HINT = 251;
    static final int EXPIRY_MS = 252;
    static final int EXPIRY_SECONDS = 253;
    static final int SELECT = 254;
    static final int END = 255;

    private Opcode() {}
}
