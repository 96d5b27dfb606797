/**
 * The Redis protocol, and Redis's forms of numbers, patterns and quoted words. A parser or writer runs on the thread
 * that owns its buffers, which in a node is the data thread. The entry points are {@link RequestParser} and
 * {@link ReplyWriter}.
 */
package dev.redshank.resp;
