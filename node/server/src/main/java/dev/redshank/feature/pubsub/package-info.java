/**
 * Keeps subscriptions, and delivers published messages and keyspace notifications. It runs on the data thread. The
 * entry class is {@link PubSub}.
 */
package dev.redshank.feature.pubsub;
