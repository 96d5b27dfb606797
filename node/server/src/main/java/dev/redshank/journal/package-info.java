/**
 * Propagates writes, as deterministic commands, to the AOF and the replicas. It runs on the data thread and does no I/O
 * of its own. {@link dev.redshank.journal.WriteLog} is its entry.
 */
package dev.redshank.journal;
