/**
 * The keyspace: lookups, expiry, eviction, snapshots, defragmentation and lazy freeing, for values of any
 * {@link ValueType}. One thread owns a keyspace, which in a node is the data thread. The entry point is
 * {@link Keyspace}, and commands use {@link Database}.
 */
package dev.redshank.store;
