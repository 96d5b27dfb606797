/**
 * Decides the hand-over of atomic slot moves. It copies no keys. {@link Moves} is the entry class. It runs on the data
 * thread.
 */
package dev.redshank.cluster.migration;
