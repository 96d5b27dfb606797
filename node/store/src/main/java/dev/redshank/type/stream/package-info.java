/**
 * Streams and their consumer groups, as B+trees of listpacks and pending entries, with their RDB codec and slicing. It
 * runs on the thread that owns the keyspace. {@link StreamType} defines the type, and commands use {@link StreamValue}.
 */
package dev.redshank.type.stream;
