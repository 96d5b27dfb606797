package dev.redshank.feature.acl;

import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import java.util.Comparator;

/** Why a request was refused, and the command, key or channel that caused the refusal. */
record Denial(Reason reason, int position, String object) {
    /** When every selector refuses a request, the denial from the one that passed the most checks is reported. */
    static final Comparator<Denial> PROGRESS =
            Comparator.comparing(Denial::reason).thenComparingInt(Denial::position);

    /** The reasons, in the order in which they are checked. */
    enum Reason {
        AUTH,
        DATABASE,
        COMMAND,
        KEY,
        CHANNEL;

        String label() {
            return Text.lowerCase(name());
        }
    }

    /** Describes the denial with the name of the key or channel, which only ACL DRYRUN reveals. */
    String explain(User user) {
        if (reason == Reason.DATABASE) {
            return "User " + user.name() + " has no permissions to access database " + object;
        }
        String action = reason == Reason.COMMAND ? "run" : "access";
        return "User " + user.name() + " has no permissions to " + action + " the '" + object + "' " + reason.label();
    }

    ErrorReply toError(User user) {
        return new ErrorReply("NOPERM "
                + (reason == Reason.COMMAND
                        ? explain(user)
                        : "No permissions to access " + (reason == Reason.DATABASE ? "" : "a ") + reason.label()));
    }

    ErrorReply toErrorInExec() {
        String missing = switch (reason) {
            case AUTH, COMMAND -> "execute the command or subcommand";
            case DATABASE -> "access one or more of the databases";
            case KEY -> "touch the specified keys";
            case CHANNEL -> "access one of the channels used as arguments";
        };
        return new ErrorReply(
                "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. This command is no longer allowed for the following reason: no permission to "
                        + missing);
    }
}
