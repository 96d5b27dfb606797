/**
 * The off-heap hash table that holds keys and the members of large collections, and the layout of its entries. It runs
 * on the thread that owns the keyspace. The entry points are {@link HashTable} and {@link Entries}.
 */
package dev.redshank.store.table;
