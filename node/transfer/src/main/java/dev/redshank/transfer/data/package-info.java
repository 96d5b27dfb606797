/**
 * Decodes RDB files and turns their values into payloads or commands, with the node's own code. Each worker thread has
 * its own decoder. The entry points are {@link Decoder} and {@link LargeValueCommands}.
 */
package dev.redshank.transfer.data;
