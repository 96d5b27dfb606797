/**
 * Parses ACL rules into accounts, and prints them again. It does no I/O, and runs on the data thread. The entry class
 * is {@link Rules}.
 */
package dev.redshank.feature.acl.rules;
