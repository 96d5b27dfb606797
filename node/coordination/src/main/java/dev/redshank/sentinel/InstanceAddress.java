package dev.redshank.sentinel;

import io.netty.util.NetUtil;
import java.util.Optional;
import java.util.regex.Pattern;

/** Where a server or a sentinel listens: an IP address in its short form, or a host name. */
public record InstanceAddress(String host, int port, boolean isIp) {
    public static final int MAX_PORT = 65535;
    private static final Pattern HOST_NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9._-]{0,254}");

    /** Returns empty if the host is neither an address nor a name, or the port is out of range. It never asks DNS. */
    public static Optional<InstanceAddress> of(String host, long port) {
        if (port < 0 || port > MAX_PORT) {
            return Optional.empty();
        }
        byte[] ip = NetUtil.createByteArrayFromIpAddressString(host);
        if (ip != null) {
            return Optional.of(new InstanceAddress(NetUtil.bytesToIpAddress(ip), (int) port, true));
        }
        return HOST_NAME.matcher(host).matches()
                ? Optional.of(new InstanceAddress(host, (int) port, false))
                : Optional.empty();
    }

    static Optional<InstanceAddress> parse(String host, String port) {
        return of(host, PeerNumbers.parse(port, -1));
    }
}
