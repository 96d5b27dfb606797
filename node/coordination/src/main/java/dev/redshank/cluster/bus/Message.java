package dev.redshank.cluster.bus;

/** One packet of the cluster bus. */
public record Message(Header header, Body body) {}
