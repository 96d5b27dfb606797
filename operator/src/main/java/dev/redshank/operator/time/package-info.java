/**
 * The wall clock and the monotonic clock, behind {@link dev.redshank.operator.time.OperatorClock}. Any thread may read
 * them.
 */
package dev.redshank.operator.time;
