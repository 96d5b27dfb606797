/**
 * The typed API from which the CRDs are generated. Start at {@link dev.redshank.api.RedisCluster}. Specs and statuses
 * are records, which any thread may read.
 */
package dev.redshank.api;
