/**
 * What a node is given from outside: the clock, the event loop, the network and the operating system. Files come as
 * {@link java.nio.file.Path}s of any file system. All of it is for the data thread, except where a method says
 * otherwise. The entry point is {@link Loop}.
 */
package dev.redshank.platform;
