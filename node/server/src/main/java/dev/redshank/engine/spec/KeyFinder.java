package dev.redshank.engine.spec;

import dev.redshank.resp.Request;

/**
 * Finds the keys of a command for which key specifications are not enough. Only the request's arity has been checked.
 */
@FunctionalInterface
public interface KeyFinder {
    void collect(Request request, KeyList keys);
}
