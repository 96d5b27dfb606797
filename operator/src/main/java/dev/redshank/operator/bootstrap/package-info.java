/**
 * Loads a new cluster from a backup or a live source, through a Job. Start at
 * {@link dev.redshank.operator.bootstrap.BootstrapReconciler}. It runs on the thread of the reconciliation that calls
 * it.
 */
package dev.redshank.operator.bootstrap;
