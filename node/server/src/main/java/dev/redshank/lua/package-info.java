/**
 * Embeds Lua 5.1 through the foreign function API, with the sandbox and the libraries that Redis gives to scripts. It
 * runs on the data thread. The entry class is {@link Engine}.
 */
package dev.redshank.lua;
