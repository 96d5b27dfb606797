/**
 * Observes and commands the nodes over RESP. Start at {@link dev.redshank.operator.nodes.NodeConnections}. Commands
 * block the thread of the reconciliation; only observation uses a virtual thread for each node.
 */
package dev.redshank.operator.nodes;
