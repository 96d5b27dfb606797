/**
 * Loads TLS keys and certificates from PEM files, for the node, its tools, the operator and the plugin. Start at
 * {@link dev.redshank.common.tls.TlsIdentity}. Any thread may call it, and reading a file blocks.
 */
package dev.redshank.common.tls;
