/**
 * Expands, retains and deletes PersistentVolumeClaims. Start at {@link dev.redshank.operator.storage.Volumes}. It runs
 * on the thread of the reconciliation that calls it.
 */
package dev.redshank.operator.storage;
