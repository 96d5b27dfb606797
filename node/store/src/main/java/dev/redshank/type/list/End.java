package dev.redshank.type.list;

/** An end of a list, by the names that commands use. */
public enum End {
    LEFT,
    RIGHT
}
