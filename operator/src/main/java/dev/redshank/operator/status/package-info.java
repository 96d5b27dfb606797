/**
 * Builds statuses, conditions and events. These are pure functions, safe on any thread. Start at
 * {@link dev.redshank.operator.status.StatusReport}.
 */
package dev.redshank.operator.status;
