/**
 * Who owns each slot: conflicting claims, the administrator's changes, and the marks of key-by-key moves.
 * {@link SlotClaims} is the entry class for peers' claims and {@link SlotAdmin} for commands. It runs on the data
 * thread.
 */
package dev.redshank.cluster.slots;
