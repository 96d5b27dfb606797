package dev.redshank.feature.acl;

import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import java.util.Comparator;

/** Why something was refused, and the command, key or channel that it was refused for. */
record Denial(Reason reason, int position, String object) {
    /** Of the denials of several selectors, the one that got furthest is reported. */
    static final Comparator<Denial> PROGRESS =
            Comparator.comparing(Denial::reason).thenComparingInt(Denial::position);

    /** In the order that they are checked. */
    enum Reason {
        AUTH,
        COMMAND,
        KEY,
        CHANNEL;

        String label() {
            return Text.lowerCase(name());
        }
    }

    /** For an administrator. */
    String explain(User user) {
        String action = reason == Reason.COMMAND ? "run" : "access";
        return "User " + user.name() + " has no permissions to " + action + " the '" + object + "' " + reason.label();
    }

    ErrorReply toError(User user) {
        return new ErrorReply("NOPERM "
                + (reason == Reason.COMMAND ? explain(user) : "No permissions to access a " + reason.label()));
    }

    ErrorReply toErrorInExec() {
        String missing = switch (reason) {
            case AUTH, COMMAND -> "execute the command or subcommand";
            case KEY -> "touch the specified keys";
            case CHANNEL -> "access one of the channels used as arguments";
        };
        return new ErrorReply(
                "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. This command is no longer allowed for the following reason: no permission to "
                        + missing);
    }
}
