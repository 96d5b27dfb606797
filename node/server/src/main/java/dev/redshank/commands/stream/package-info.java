/**
 * The commands for streams and consumer groups. They run on the data thread. The entry point is {@link StreamFamily}.
 */
package dev.redshank.commands.stream;
