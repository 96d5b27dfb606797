/**
 * Which nodes are members and which are down: links, handshakes, heartbeats, gossip, failure detection and bans.
 * {@link Membership} is the entry class. It runs on the data thread.
 */
package dev.redshank.cluster.membership;
