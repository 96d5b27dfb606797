/**
 * The geospatial commands, which work on sorted sets whose scores are geohashes. They run on the data thread. The entry
 * point is {@link GeoFamily}.
 */
package dev.redshank.commands.geo;
