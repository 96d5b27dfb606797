/**
 * Redis Sentinel's protocol as a state machine that does no I/O: it watches primaries, elects a leader and runs the
 * failover. {@link Sentinel} is the entry class, and acts through a {@link SentinelHost}. It runs on the data thread.
 */
package dev.redshank.sentinel;
