/**
 * The {@code kubectl redshank} plugin: status, failover and cli. {@link dev.redshank.plugin.Main} runs each command on
 * the main thread, and only status asks the nodes from a small pool.
 */
package dev.redshank.plugin;
