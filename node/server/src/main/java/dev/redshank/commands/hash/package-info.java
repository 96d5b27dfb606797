/**
 * The commands for hashes and the expiry of their fields. They run on the data thread. The entry point is
 * {@link HashFamily}.
 */
package dev.redshank.commands.hash;
