/**
 * Native memory: the slab allocator, its defragmentation, and the buffers and views that other packages use in place of
 * raw addresses. Nothing here locks, so each allocator and its blocks belong to one thread, which in a node is the data
 * thread. The entry points are {@link Allocator} and {@link Slice}.
 */
package dev.redshank.memory;
