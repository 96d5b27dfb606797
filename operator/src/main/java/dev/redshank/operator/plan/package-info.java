/**
 * Chooses the next step from the observed topology, with no I/O and no clock. Start at
 * {@link dev.redshank.operator.plan.Planner}. It runs on the thread of the reconciliation that calls it.
 */
package dev.redshank.operator.plan;
