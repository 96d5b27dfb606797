/**
 * Gives the cluster protocol its sockets, its timer and nodes.conf. It runs on the data thread, and nodes.conf is
 * written on another. The entry point is {@link ClusterDriver}.
 */
package dev.redshank.feature.bus;
