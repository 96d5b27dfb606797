/**
 * Takes, verifies and prunes backups. {@link dev.redshank.transfer.backup.Backup} and
 * {@link dev.redshank.transfer.backup.Restore} run on the main thread, and give each shard or file to the worker pool.
 */
package dev.redshank.transfer.backup;
