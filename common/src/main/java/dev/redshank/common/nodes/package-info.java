/**
 * Parses the reply to CLUSTER NODES, for the programs that are clients of a cluster.
 * {@link dev.redshank.common.nodes.ClusterNodesLine} is immutable, and safe on any thread.
 */
package dev.redshank.common.nodes;
