/**
 * The framing of RDB files and DUMP payloads. Each value is left to its type's {@link ValueCodec}. It runs on the
 * thread that owns the keyspace. The entry points are {@link RdbReader}, {@link RdbWriter} and {@link Dump}.
 */
package dev.redshank.rdb;
