/**
 * Authenticates bus links by challenge and response with {@code cluster-secret}, and then each packet with a MAC.
 * {@link LinkGuard} is the entry class. It runs on the data thread.
 */
package dev.redshank.cluster.proof;
