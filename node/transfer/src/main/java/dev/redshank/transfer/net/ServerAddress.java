package dev.redshank.transfer.net;

import dev.redshank.transfer.report.MessageText;
import java.io.IOException;

/** A server's host and port. */
public record ServerAddress(String host, int port) {
    /**
     * Parses {@code host:port} as servers write it: IPv6 has no brackets, and an empty host means the server that was
     * asked.
     */
    public static ServerAddress parse(String text, ServerAddress asked) throws IOException {
        int colon = text.lastIndexOf(':');
        try {
            return new ServerAddress(
                    colon <= 0 ? asked.host : text.substring(0, colon), Integer.parseInt(text.substring(colon + 1)));
        } catch (NumberFormatException e) {
            throw new IOException(asked + " named the address " + MessageText.quote(text), e);
        }
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
