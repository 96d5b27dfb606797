/**
 * Keeps the Secrets and the nodes in step with the keyring, and reads the TLS Secret. Start at
 * {@link dev.redshank.operator.credentials.KeyringReconciler}. It runs on the thread of the reconciliation that calls
 * it.
 */
package dev.redshank.operator.credentials;
