/**
 * What Kubernetes and the nodes reported, and what follows from it: slot owners, primaries and agreement. These are
 * immutable values, safe on any thread. Start at {@link dev.redshank.operator.topology.ObservedTopology}.
 */
package dev.redshank.operator.topology;
