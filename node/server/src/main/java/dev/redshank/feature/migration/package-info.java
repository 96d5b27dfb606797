/**
 * MIGRATE, which moves keys to another server one by one. It runs on the data thread. The entry point is
 * {@link KeyMigrations}.
 */
package dev.redshank.feature.migration;
