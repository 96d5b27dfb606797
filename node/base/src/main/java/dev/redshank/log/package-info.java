/**
 * The interface through which components write to the log. It has no thread of its own, and a {@link Throttle} belongs
 * to one thread. The entry point is {@link Log}.
 */
package dev.redshank.log;
