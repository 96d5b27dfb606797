package dev.redshank.feature.acl;

import dev.redshank.feature.acl.rules.Account;

/** A named user. Connections refer to this object, so a change of its account applies to them at once. */
final class User {
    private final String name;
    private Account account = new Account(false);
    private boolean unrestricted;
    private boolean open;

    User(String name) {
        this.name = name;
    }

    String name() {
        return name;
    }

    Account account() {
        return account;
    }

    boolean isUnrestricted() {
        return unrestricted;
    }

    /** Whether the user is enabled and needs no password. */
    boolean isOpen() {
        return open;
    }

    void setAccount(Account newAccount) {
        account = newAccount;
        unrestricted = account.allowsEverything();
        open = account.isEnabled() && account.passwords().acceptsAny();
    }
}
