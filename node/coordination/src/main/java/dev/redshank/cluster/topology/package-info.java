/**
 * This node's view of the members, slots and epochs, and its form in nodes.conf. {@link Topology} is the entry class.
 * Only the data thread reads or changes it.
 */
package dev.redshank.cluster.topology;
