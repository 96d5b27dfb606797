/**
 * Durable mode: a Multi-Paxos in each shard that decides which primary may acknowledge writes, and which writes are
 * committed. {@link Leadership} is the entry class. It runs on the data thread.
 */
package dev.redshank.cluster.durability;
