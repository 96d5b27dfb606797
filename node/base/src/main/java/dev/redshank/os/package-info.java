/**
 * Process signals, for the server and the transfer tool. A handler runs on a thread of the JVM. The entry point is
 * {@link Signals}.
 */
package dev.redshank.os;
