/**
 * Turns a slot's keys into commands for the target of an atomic slot migration, while clients write to them. It runs on
 * the data thread. The entry point is {@link SlotCopier}.
 */
package dev.redshank.feature.slotmigration.copy;
