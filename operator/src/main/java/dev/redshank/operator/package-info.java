/**
 * Starts the operator process: options, leader election and the two controllers. {@link dev.redshank.operator.Main}
 * runs on the main thread, and the SDK then runs each reconciliation on a virtual thread of its own.
 */
package dev.redshank.operator;
