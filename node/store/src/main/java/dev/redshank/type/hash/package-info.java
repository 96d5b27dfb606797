/**
 * Hashes and the expiry of their fields, as a listpack or a hash table, with their RDB codec and slicing. It runs on
 * the thread that owns the keyspace. {@link HashType} defines the type, and commands use {@link HashValue}.
 */
package dev.redshank.type.hash;
