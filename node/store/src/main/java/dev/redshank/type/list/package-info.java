/**
 * Lists, as a listpack or an array of chunks, with their RDB codec and slicing. It runs on the thread that owns the
 * keyspace. {@link ListType} defines the type, and commands use {@link ListValue}.
 */
package dev.redshank.type.list;
