/**
 * Starts the process, builds a node from the engine and the features, and fixes the order in which they are called. No
 * other package names these classes. The main thread becomes the data thread. The entry points are {@link Main} and
 * {@link Node}.
 */
package dev.redshank.server;
