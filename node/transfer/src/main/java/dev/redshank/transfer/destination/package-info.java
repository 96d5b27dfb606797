/**
 * Writes to the server or cluster that is being filled. Start at {@link dev.redshank.transfer.destination.Target},
 * which all threads share. Each worker or follower thread has its own pipeline.
 */
package dev.redshank.transfer.destination;
