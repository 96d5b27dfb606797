/**
 * The commands that treat a string as bits. They run on the data thread. The entry point is {@link BitmapFamily}.
 */
package dev.redshank.commands.bitmap;
