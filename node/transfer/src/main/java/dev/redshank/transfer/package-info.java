/**
 * The {@code redshank} tool: backup, restore, import and check. {@link dev.redshank.transfer.Main} starts it on the
 * main thread.
 */
package dev.redshank.transfer;
