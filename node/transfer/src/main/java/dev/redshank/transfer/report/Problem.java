package dev.redshank.transfer.report;

/** A reason why something was not carried over. The command goes on, and says so at the end. */
public enum Problem {
    OTHER_DATABASE("a database that the target does not have"),
    CROSS_SLOT("a command across slots that cannot be split"),
    DUPLICATE_KEY("the same key on two sources"),
    DUPLICATE_LIBRARY("different function libraries of one name"),
    UNKNOWN_TYPE("a type that Redshank lacks"),
    REFUSED("refused by the target"),
    EXPIRED_EARLY("expired on the target before the source extended it"),
    EVICTED("evicted by the target, which is short of memory");

    final String description;

    Problem(String description) {
        this.description = description;
    }
}
