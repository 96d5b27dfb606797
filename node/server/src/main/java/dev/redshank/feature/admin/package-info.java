/**
 * The commands that manage the node and its connections: CLIENT, HELLO, CONFIG, COMMAND, INFO, DEBUG and SHUTDOWN. It
 * runs on the data thread. Each command has its own entry class, such as {@link ClientCommands} or {@link InfoCommand}.
 */
package dev.redshank.feature.admin;
