/**
 * ACL users, passwords, the cluster key with its stages of rotation, and the TLS identity. These are immutable values,
 * safe on any thread. Start at {@link dev.redshank.operator.access.Keyring}.
 */
package dev.redshank.operator.access;
