/**
 * Sets of hash slots. {@link dev.redshank.common.slots.SlotSet} is immutable, and safe on any thread.
 */
package dev.redshank.common.slots;
