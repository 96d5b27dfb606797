package dev.redshank.feature.cluster;

import io.netty.util.NetUtil;
import java.util.Optional;

/** Reads IP addresses without ever asking DNS. */
final class IpLiterals {
    private IpLiterals() {}

    /** The address in its usual short form, if the text is one. */
    static Optional<String> normalize(String text) {
        return Optional.ofNullable(NetUtil.createByteArrayFromIpAddressString(text))
                .map(NetUtil::bytesToIpAddress);
    }

    /** As {@link #normalize}, but a wildcard does not count. */
    static Optional<String> specific(String text) {
        return normalize(text).filter(ip -> !ip.equals("0.0.0.0") && !ip.equals("::"));
    }
}
