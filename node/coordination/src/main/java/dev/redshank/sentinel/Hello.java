package dev.redshank.sentinel;

import java.util.Optional;

/** What each sentinel keeps announcing: who and where it is, and which server it takes for a group's primary. */
public record Hello(
        InstanceAddress sender, String id, long currentEpoch, String group, InstanceAddress primary, long configEpoch) {
    public static final String CHANNEL = "__sentinel__:hello";
    static final int ID_LENGTH = 40;
    private static final int FIELDS = 8;

    /** Returns empty if the text is malformed. */
    static Optional<Hello> parse(String text) {
        String[] fields = text.split(",", FIELDS + 1);
        if (fields.length != FIELDS || !isId(fields[2])) {
            return Optional.empty();
        }
        Optional<InstanceAddress> sender = InstanceAddress.parse(fields[0], fields[1]);
        Optional<InstanceAddress> primary = InstanceAddress.parse(fields[5], fields[6]);
        long currentEpoch = PeerNumbers.parse(fields[3], -1);
        long configEpoch = PeerNumbers.parse(fields[7], -1);
        return sender.isPresent() && primary.isPresent() && isEpoch(currentEpoch) && isEpoch(configEpoch)
                ? Optional.of(new Hello(sender.get(), fields[2], currentEpoch, fields[4], primary.get(), configEpoch))
                : Optional.empty();
    }

    static boolean isId(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 'z' || !Character.isLetterOrDigit(text.charAt(i))) {
                return false;
            }
        }
        return text.length() == ID_LENGTH;
    }

    static boolean isEpoch(long number) {
        return number >= 0 && number <= SentinelContext.MAX_EPOCH;
    }

    String text() {
        return sender.host() + "," + sender.port() + "," + id + "," + currentEpoch + "," + group + "," + primary.host()
                + "," + primary.port() + "," + configEpoch;
    }
}
