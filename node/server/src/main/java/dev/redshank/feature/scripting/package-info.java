/**
 * The commands for Lua scripts and functions, and the rules for what a script may do. It runs on the data thread. The
 * entry class is {@link Scripting}.
 */
package dev.redshank.feature.scripting;
