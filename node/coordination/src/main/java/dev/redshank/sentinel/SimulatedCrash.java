package dev.redshank.sentinel;

/** The points at which SENTINEL SIMULATE-FAILURE can end the process, in the order of their bits in INFO. */
public enum SimulatedCrash {
    CRASH_AFTER_ELECTION,
    CRASH_AFTER_PROMOTION
}
