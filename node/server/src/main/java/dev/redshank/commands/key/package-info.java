/**
 * The commands for keys of any type and for whole databases, and helpers that other families share. They run on the
 * data thread. The entry points are the {@code register} methods, such as that of {@link KeyCommands}.
 */
package dev.redshank.commands.key;
