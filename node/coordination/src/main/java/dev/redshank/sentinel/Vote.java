package dev.redshank.sentinel;

/** A sentinel's latest vote for one group. The config file keeps only the epoch, so after a restart it is for nobody. */
public record Vote(String leader, long epoch) {
    static final String NOBODY = "*";
    static final Vote NONE = new Vote(NOBODY, 0);
}
