/**
 * Progress, errors, retries and the worker pool. All threads share one {@link dev.redshank.transfer.report.Progress},
 * which a display thread prints.
 */
package dev.redshank.transfer.report;
