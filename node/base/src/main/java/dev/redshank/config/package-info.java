/**
 * Directives: their declaration, the config file and command line, CONFIG SET and CONFIG REWRITE. A setting is read and
 * changed on the data thread. The entry point is {@link Config}.
 */
package dev.redshank.config;
