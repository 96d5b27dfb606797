/**
 * SORT and SORT_RO. They run on the data thread. The entry point is {@link SortCommand}.
 */
package dev.redshank.commands.sort;
