package dev.redshank.operator.access;

/** A user's name and password. */
public record Login(String user, String password) {
    @Override
    public String toString() {
        return user;
    }
}
