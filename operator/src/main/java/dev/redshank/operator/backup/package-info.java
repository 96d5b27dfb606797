/**
 * The controller for RedisClusterBackup resources. {@link dev.redshank.operator.backup.BackupReconciler} runs on a
 * virtual thread for each reconciliation.
 */
package dev.redshank.operator.backup;
