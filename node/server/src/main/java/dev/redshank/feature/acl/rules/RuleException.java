package dev.redshank.feature.acl.rules;

import java.util.Objects;

/** A rule cannot be applied. The message is Redis's and never repeats the rule, which may hold a password. */
public final class RuleException extends RuntimeException {
    RuleException(String reason) {
        super(reason, null, false, false);
    }

    static RuleException syntax() {
        return new RuleException("Syntax error");
    }

    static RuleException unknownName() {
        return new RuleException("Unknown command or category name in ACL");
    }

    public String reason() {
        return Objects.requireNonNull(getMessage());
    }
}
