package dev.redshank.operator.topology;

/**
 * Why a replica does not follow its primary, as its master_sync_refusal says.
 *
 * @param command the write that it could not apply, or empty
 */
public record SyncRefusal(Cause cause, String command) {
    public static final SyncRefusal NONE = new SyncRefusal(Cause.NONE, "");

    public enum Cause {
        /**
         * The replica follows its primary. This is also the value for a primary, and for a server that lacks the field.
         */
        NONE,
        /** The replica keeps its data, because its primary cannot show that it has all of that data. */
        SOURCE_BEHIND,
        /** The replica's data lacks a write, so it must not be promoted. */
        APPLY_FAILED
    }
}
