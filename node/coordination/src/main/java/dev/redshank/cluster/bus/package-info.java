/**
 * The messages of the cluster bus and their bytes. {@link MessageEncoder} and {@link MessageDecoder} are the entry
 * classes. They keep no state, and the node calls them on its data thread.
 */
package dev.redshank.cluster.bus;
