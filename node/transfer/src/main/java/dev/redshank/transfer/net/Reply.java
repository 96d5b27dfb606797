package dev.redshank.transfer.net;

import java.util.List;
import java.util.Set;

/** A RESP2 value. Bytes are Latin-1 characters, as in the node. A nil has the type {@code _}. */
public record Reply(char type, String text, List<Reply> items) {
    static final Reply NIL = new Reply('_', "", List.of());

    private static final Set<String> PASSING =
            Set.of("LOADING", "BUSY", "CLUSTERDOWN", "MASTERDOWN", "NOMASTERLINK", "TRYAGAIN", "NOREPLICAS");

    public boolean isError() {
        return type == '-';
    }

    public boolean isNil() {
        return type == '_';
    }

    /** The first word of an error, or an empty string for any other reply. */
    public String code() {
        return isError() ? text.split(" ", 2)[0] : "";
    }

    /** Whether this is an error that may go away by itself. */
    public boolean isPassing() {
        return isError() && (PASSING.contains(code()) || text.startsWith("ERR max number of clients"));
    }

    public List<String> texts() {
        return items.stream().map(Reply::text).toList();
    }
}
