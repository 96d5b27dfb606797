/**
 * Cluster mode: routing, the CLUSTER command, and carrying out what the protocol decides. It runs on the data thread.
 * The entry point is {@link ClusterMode}.
 */
package dev.redshank.feature.cluster;
