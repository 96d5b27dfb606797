/**
 * Client-side caching: tells clients when the keys that they have cached change. It runs on the data thread. The entry
 * class is {@link Tracking}.
 */
package dev.redshank.feature.tracking;
