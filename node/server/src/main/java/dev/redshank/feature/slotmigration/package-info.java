/**
 * The data path of atomic slot migration: it carries the keys of the moves that the cluster protocol decides. It runs
 * on the data thread. The entry point is {@link AtomicMoves}.
 */
package dev.redshank.feature.slotmigration;
