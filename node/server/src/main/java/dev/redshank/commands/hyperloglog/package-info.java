/**
 * The HyperLogLog commands, and Redis's two encodings of a HyperLogLog in a string. They run on the data thread. The
 * entry point is {@link HyperLogLogFamily}.
 */
package dev.redshank.commands.hyperloglog;
