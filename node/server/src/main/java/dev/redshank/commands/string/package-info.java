/**
 * The commands for strings and counters. They run on the data thread. The entry points are the {@code register}
 * methods, such as that of {@link StringCommands}.
 */
package dev.redshank.commands.string;
