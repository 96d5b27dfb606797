/**
 * The process on its machine: the log, the pid file, daemonizing, and figures from /proc and cgroups. The log is
 * written on a thread of its own, and the rest runs on the data thread. The entry point is
 * {@link LocalOperatingSystem}.
 */
package dev.redshank.server.os;
