package dev.redshank.platform;

/** One end of a link: an IP address and a port, or the path of a Unix socket and port 0. */
public record Endpoint(String host, int port) {
    /** The address of a link that is not open. */
    public static final Endpoint UNKNOWN = new Endpoint("?", 0);

    public boolean isLocal() {
        return host.startsWith("127.") || host.equals("::1") || isUnixSocket();
    }

    public boolean isUnixSocket() {
        return host.startsWith("/");
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
