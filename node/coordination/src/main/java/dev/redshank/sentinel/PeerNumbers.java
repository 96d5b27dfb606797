package dev.redshank.sentinel;

/** Reads the numbers in what servers and other sentinels send. */
final class PeerNumbers {
    private PeerNumbers() {}

    static long parse(String text, long otherwise) {
        try {
            return Long.parseLong(text);
        } catch (NumberFormatException _) {
            return otherwise;
        }
    }
}
