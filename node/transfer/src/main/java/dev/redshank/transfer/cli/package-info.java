/**
 * The command line. {@link dev.redshank.transfer.cli.RedshankCommand} runs one subcommand on the main thread, and
 * signals arrive on threads of their own.
 */
package dev.redshank.transfer.cli;
