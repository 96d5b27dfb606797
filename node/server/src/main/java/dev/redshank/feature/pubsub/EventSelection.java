package dev.redshank.feature.pubsub;

import dev.redshank.config.InvalidValueException;
import dev.redshank.store.EventClass;

/** The value of notify-keyspace-events: one bit for each of its letters. */
record EventSelection(int bits) {
    /** The letters in the order in which CONFIG GET prints them. The letter A stands for the first eleven. */
    private static final String LETTERS = "g$lshzxetdanocKEmSTIV";

    private static final int ALL = (1 << 11) - 1;

    static EventSelection parse(String text) {
        int bits = 0;
        for (int i = 0; i < text.length(); i++) {
            char letter = text.charAt(i);
            if (letter != 'A' && LETTERS.indexOf(letter) < 0) {
                throw new InvalidValueException("Invalid event class character. Use 'Ag$lshzxeKEtmdnocaSTIV'.");
            }
            bits |= letter == 'A' ? ALL : bit(letter);
        }
        return new EventSelection(bits);
    }

    String format() {
        // No array has events here, so the letters that meant A before there was one for arrays still do.
        boolean all = ((bits | bit('a')) & ALL) == ALL;
        int rest = all ? bits & ~ALL : bits;
        StringBuilder text = new StringBuilder(all ? "A" : "");
        LETTERS.chars().filter(letter -> (rest & bit((char) letter)) != 0).forEach(text::appendCodePoint);
        return text.toString();
    }

    boolean includes(EventClass eventClass) {
        return bits != 0 && (bits & bit(letterOf(eventClass))) != 0;
    }

    boolean has(char letter) {
        return (bits & bit(letter)) != 0;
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
            case OVERWRITTEN -> 'o';
            case TYPE_CHANGED -> 'c';
        };
    }

    private static int bit(char letter) {
        return 1 << LETTERS.indexOf(letter);
    }
}
