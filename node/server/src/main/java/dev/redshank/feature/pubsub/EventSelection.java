package dev.redshank.feature.pubsub;

import dev.redshank.config.InvalidValueException;
import dev.redshank.store.EventClass;

/** The value of notify-keyspace-events: one bit for each of its letters. */
record EventSelection(int bits) {
    /** The letters in the order in which CONFIG GET prints them. The letter A stands for the first ten. */
    private static final String LETTERS = "g$lshzxetdnKEm";

    private static final int ALL = (1 << 10) - 1;
    private static final int KEYSPACE = bit('K');
    private static final int KEYEVENT = bit('E');

    static EventSelection parse(String text) {
        int bits = 0;
        for (int i = 0; i < text.length(); i++) {
            char letter = text.charAt(i);
            if (letter != 'A' && LETTERS.indexOf(letter) < 0) {
                throw new InvalidValueException("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
            }
            bits |= letter == 'A' ? ALL : bit(letter);
        }
        return new EventSelection(bits);
    }

    String format() {
        boolean all = (bits & ALL) == ALL;
        int rest = all ? bits & ~ALL : bits;
        StringBuilder text = new StringBuilder(all ? "A" : "");
        LETTERS.chars().filter(letter -> (rest & bit((char) letter)) != 0).forEach(text::appendCodePoint);
        return text.toString();
    }

    boolean includes(EventClass eventClass) {
        return bits != 0 && (bits & bit(letterOf(eventClass))) != 0;
    }

    boolean byKey() {
        return (bits & KEYSPACE) != 0;
    }

    boolean byEvent() {
        return (bits & KEYEVENT) != 0;
    }

    private static char letterOf(EventClass eventClass) {
        return switch (eventClass) {
            case GENERIC -> 'g';
            case STRING -> '$';
            case LIST -> 'l';
            case SET -> 's';
            case HASH -> 'h';
            case ZSET -> 'z';
            case EXPIRED -> 'x';
            case EVICTED -> 'e';
            case STREAM -> 't';
            case MISS -> 'm';
            case NEW -> 'n';
        };
    }

    private static int bit(char letter) {
        return 1 << LETTERS.indexOf(letter);
    }
}
