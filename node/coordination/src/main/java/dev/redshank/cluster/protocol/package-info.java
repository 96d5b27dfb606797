/**
 * Joins the other cluster packages into one state machine that does no I/O. {@link ClusterProtocol} is the entry class
 * and takes the inputs, and {@link StoreGate} carries out its effects. It runs on the data thread.
 */
package dev.redshank.cluster.protocol;
