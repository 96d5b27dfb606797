package dev.redshank.command.access;

/** Who a client has proved to be. */
public final class AccessState {
    boolean authenticated;
}
