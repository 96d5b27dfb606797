/**
 * Imports from live servers by acting as their replica. {@link dev.redshank.transfer.follow.LiveImport} watches from
 * the main thread, and each source has a follower thread.
 */
package dev.redshank.transfer.follow;
