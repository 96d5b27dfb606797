/**
 * The packed structures that several value types share: listpacks, chunks, pointer arrays and LZF compression. It runs
 * on the thread that owns the keyspace. The entry point is {@link Listpack}.
 */
package dev.redshank.store.pack;
