/**
 * What every component of the cluster protocol shares: the clock, settings and data that it reads, the effects that it
 * emits, and this node's role and health. {@link ClusterContext} is the entry class. It runs on the data thread.
 */
package dev.redshank.cluster.core;
