package dev.redshank.engine.spec;

import dev.redshank.resp.Request;

/** Finds the keys of a command whose specifications cannot. The request has a valid arity and may be wrong otherwise. */
@FunctionalInterface
public interface KeyFinder {
    void collect(Request request, KeyList keys);
}
