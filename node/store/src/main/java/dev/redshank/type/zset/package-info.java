/**
 * Sorted sets, as a listpack or a hash table beside a B+tree, with their RDB codec and slicing. It runs on the thread
 * that owns the keyspace. {@link SortedSetType} defines the type, and commands use {@link SortedSetValue}.
 */
package dev.redshank.type.zset;
