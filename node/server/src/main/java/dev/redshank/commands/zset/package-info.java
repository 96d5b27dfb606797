/**
 * The commands for sorted sets, blocking ones included. They run on the data thread. The entry point is
 * {@link SortedSetFamily}.
 */
package dev.redshank.commands.zset;
