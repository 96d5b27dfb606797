/**
 * Records the commands that run and how long they take. It runs on the data thread. The entry classes are
 * {@link SlowLog}, {@link LatencyMonitor} and {@link Monitors}.
 */
package dev.redshank.feature.diagnostics;
