/**
 * The commands for sets. They run on the data thread. The entry point is {@link SetFamily}.
 */
package dev.redshank.commands.set;
