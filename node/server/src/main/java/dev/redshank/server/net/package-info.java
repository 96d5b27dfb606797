/**
 * Sockets, on Netty. Links run on the data thread, names are resolved on another, and the metrics port has a thread of
 * its own. The entry points are {@link NettyLoop} and {@link NettyNetwork}.
 */
package dev.redshank.server.net;
