package dev.redshank.transfer.net;

import java.util.List;
import java.util.Set;

/** A RESP2 value. Bytes are Latin-1 characters, as in the node. A nil has the type {@code _}. */
public record RespValue(char type, String text, List<RespValue> items) {
    static final RespValue NIL = new RespValue('_', "", List.of());

    private static final Set<String> TRANSIENT =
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
    public boolean isTransient() {
        return isError() && (TRANSIENT.contains(code()) || text.startsWith("ERR max number of clients"));
    }

    public List<String> texts() {
        return items.stream().map(RespValue::text).toList();
    }
}
