/**
 * Replication as a primary and as a replica, WAIT, FAILOVER, and the data path of durable mode. It runs on the data
 * thread. The entry points are {@link Replication} and {@link Commits}.
 */
package dev.redshank.feature.replication;
