/**
 * Files on a disk or in S3, behind {@link dev.redshank.transfer.storage.Folder}. Any thread may use a folder, and each
 * upload belongs to one.
 */
package dev.redshank.transfer.storage;
