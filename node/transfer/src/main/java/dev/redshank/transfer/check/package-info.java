/**
 * Verifies RDB and AOF files, and repairs the end of an AOF. {@link dev.redshank.transfer.check.FileCheck} runs on the
 * main thread.
 */
package dev.redshank.transfer.check;
