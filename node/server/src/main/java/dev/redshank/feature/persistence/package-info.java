/**
 * Snapshots, the RDB file and the AOF, and loading them. Its state belongs to the data thread, and files are written on
 * other threads. The entry point is {@link Persistence}.
 */
package dev.redshank.feature.persistence;
