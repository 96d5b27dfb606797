/**
 * Sentinel mode: the SENTINEL command, and the sockets, config file and scripts of the Sentinel protocol. It runs on
 * the data thread, and files, names and scripts are handled on others. The entry point is {@link SentinelMode}.
 */
package dev.redshank.feature.sentinel;
