/**
 * The controller for RedisCluster resources, which orders the work of the other packages. The SDK runs
 * {@link dev.redshank.operator.reconcile.RedisClusterReconciler} on a virtual thread for each reconciliation, one at a
 * time for each cluster.
 */
package dev.redshank.operator.reconcile;
