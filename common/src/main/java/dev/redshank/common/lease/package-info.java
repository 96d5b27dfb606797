/**
 * The constants of the lease that the operator grants to the primary of a single shard, in
 * {@link dev.redshank.common.lease.LeaseTimings}. Any thread may read them.
 */
package dev.redshank.common.lease;
