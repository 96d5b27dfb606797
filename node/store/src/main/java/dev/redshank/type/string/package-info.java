/**
 * Strings: their encoding names, RDB codec and slicing. It runs on the thread that owns the keyspace. The entry point
 * is {@link StringType}.
 */
package dev.redshank.type.string;
