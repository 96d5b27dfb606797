/**
 * Reads AOF files and their manifest, for the node and for the check tool. It runs on the thread that owns the
 * keyspace. The entry points are {@link CommandFile} and {@link Manifest}.
 */
package dev.redshank.aof;
