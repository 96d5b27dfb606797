/**
 * Keeps the node's TLS contexts in step with the tls-* directives and their files. {@link dev.redshank.server.tls.Tls}
 * runs on the data thread, and reloads changed files on a background thread.
 */
package dev.redshank.server.tls;
