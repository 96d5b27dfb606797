/**
 * Enforces maxmemory, schedules active expiry and active defragmentation, and reports on memory. It runs on the data
 * thread. The entry class is {@link MemoryLimit}.
 */
package dev.redshank.feature.memory;
