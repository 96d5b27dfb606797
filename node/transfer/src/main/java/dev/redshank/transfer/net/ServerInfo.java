package dev.redshank.transfer.net;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The fields of a reply to INFO. */
public record ServerInfo(ServerAddress from, Map<String, String> fields) {
    private static final Pattern REPLICA = Pattern.compile("ip=([^,]+),port=([1-9]\\d{0,4}),state=online.*");

    static ServerInfo parse(ServerAddress from, String text) {
        Map<String, String> fields = new LinkedHashMap<>();
        text.lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> fields.put(parts[0], parts[1]));
        return new ServerInfo(from, fields);
    }

    /** The field's value, or an empty string if the server lacks the field. */
    public String text(String name) {
        return fields.getOrDefault(name, "");
    }

    public long number(String name) throws IOException {
        try {
            return Long.parseLong(text(name));
        } catch (NumberFormatException e) {
            throw new IOException(from + " does not report " + name, e);
        }
    }

    public boolean isPrimary() {
        return text("role").equals("master");
    }

    /** Whether the server is a primary, or a replica whose link is up. */
    public boolean isCurrent() {
        return isPrimary() || text("master_link_status").equals("up");
    }

    public StreamPosition position() throws IOException {
        return new StreamPosition(text("master_replid"), number("master_repl_offset"));
    }

    /** The online replicas that listen on a port. That leaves out this tool's own connections. */
    public List<ServerAddress> replicas() {
        return fields.values().stream()
                .map(REPLICA::matcher)
                .filter(Matcher::matches)
                .map(replica -> new ServerAddress(replica.group(1), Integer.parseInt(replica.group(2))))
                .toList();
    }

    public ServerAddress primary() throws IOException {
        return isPrimary() ? from : new ServerAddress(text("master_host"), (int) number("master_port"));
    }
}
