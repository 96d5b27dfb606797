package dev.redshank.cluster.topology;

/** What a node's names may hold. They end up in nodes.conf and in replies, so no separator is allowed. */
public final class NodeNames {
    public static final int MAX_IP_LENGTH = 45;
    public static final int MAX_NAME_LENGTH = 255;
    public static final int MAX_ZONE_LENGTH = 64;

    private NodeNames() {}

    /**
     * Whether the text can be an IP address. Host names pass too, because users put them in
     * {@code cluster-announce-ip}.
     */
    public static boolean isIp(String text) {
        return text.length() <= MAX_IP_LENGTH && isAlphanumericOr(".:-_%", text);
    }

    public static boolean isHostname(String text) {
        return text.length() <= MAX_NAME_LENGTH && isAlphanumericOr(".-", text);
    }

    public static boolean isHumanName(String text) {
        return text.length() <= MAX_NAME_LENGTH && isAlphanumericOr(".-_/", text);
    }

    public static boolean isZone(String text) {
        return text.length() <= MAX_ZONE_LENGTH && isAlphanumericOr(".-_", text);
    }

    private static boolean isAlphanumericOr(String others, String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c > 'z' || !(Character.isLetterOrDigit(c) || others.indexOf(c) >= 0)) {
                return false;
            }
        }
        return true;
    }
}
