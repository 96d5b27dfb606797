/**
 * Takes requests from clients' input to their replies: parsing, dispatch, transactions, blocking, pauses and client
 * limits. All of it runs on the data thread. {@link dev.redshank.engine.RequestLoop} is its entry in each turn of the
 * event loop, and a command's handler sees it through {@link dev.redshank.engine.Call}.
 */
package dev.redshank.engine;
