/**
 * A blocking client for RESP and PSYNC. Start at {@link dev.redshank.transfer.net.Deployment}, which any thread may
 * use. Each connection is used by one thread at a time.
 */
package dev.redshank.transfer.net;
