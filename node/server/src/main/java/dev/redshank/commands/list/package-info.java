/**
 * The commands for lists, blocking ones included. They run on the data thread. The entry point is {@link ListFamily}.
 */
package dev.redshank.commands.list;
