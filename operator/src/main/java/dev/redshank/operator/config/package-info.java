/**
 * Validates spec.config and applies it to running nodes. Start at
 * {@link dev.redshank.operator.config.ConfigReconciler}. It runs on the thread of the reconciliation that calls it.
 */
package dev.redshank.operator.config;
