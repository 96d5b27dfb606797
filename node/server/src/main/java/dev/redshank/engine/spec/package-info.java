/**
 * Describes commands in the terms of COMMAND INFO: flags, ACL categories and key specifications. The descriptions are
 * built at start-up and read on the data thread. {@link dev.redshank.engine.spec.KeySpec} finds a request's keys.
 */
package dev.redshank.engine.spec;
