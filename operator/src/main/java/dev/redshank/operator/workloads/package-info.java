/**
 * Reads and updates a cluster's StatefulSets, pods, Services and policies. Start at
 * {@link dev.redshank.operator.workloads.Workloads}. It runs on the thread of the reconciliation that calls it. Only
 * the cache of worker nodes is shared between clusters.
 */
package dev.redshank.operator.workloads;
