/**
 * What the cluster's and Sentinel's simulators share: simulated time, processes, network faults, the schedule of random
 * faults, and the report of a broken invariant. Each simulator extends {@link dev.redshank.sim.Simulator}, and runs on
 * the test's own thread.
 */
package dev.redshank.sim;
