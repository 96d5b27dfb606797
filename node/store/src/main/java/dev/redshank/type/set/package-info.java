/**
 * Sets, as an intset, a listpack or a hash table, with their RDB codec and slicing. It runs on the thread that owns the
 * keyspace. {@link SetType} defines the type, and commands use {@link SetValue}.
 */
package dev.redshank.type.set;
