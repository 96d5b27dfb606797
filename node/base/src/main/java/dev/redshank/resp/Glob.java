package dev.redshank.resp;

import dev.redshank.memory.Slice;
import java.util.regex.Pattern;

/** Redis's glob patterns: {@code * ? [a-z] [^a]} and backslash. Matching takes at most pattern x text steps. */
public final class Glob {
    private static final int NO_MATCH = -1;
    private static final Pattern LITERAL_TAG = Pattern.compile("[^{*?\\[\\\\]*+\\{[^}*?\\[\\\\]++}");

    /** Whether the pattern is literal up to the end of a hash tag, so that all it matches is in the pattern's own slot. */
    public static boolean hasLiteralTag(String pattern) {
        return LITERAL_TAG.matcher(pattern).lookingAt();
    }

    private Glob() {}

    public static boolean matches(String pattern, Slice text) {
        return pattern.equals("*") || matches(pattern, text.toString());
    }

    public static boolean matches(String pattern, String text) {
        int inPattern = 0;
        int inText = 0;
        // Backtracking needs only the latest star, because an earlier one never has to take more text.
        int afterStar = NO_MATCH;
        int starEnd = 0;
        while (inText < text.length()) {
            if (inPattern < pattern.length() && pattern.charAt(inPattern) == '*') {
                afterStar = ++inPattern;
                starEnd = inText;
                continue;
            }
            int next = inPattern < pattern.length() ? matchOne(pattern, inPattern, text.charAt(inText)) : NO_MATCH;
            if (next != NO_MATCH) {
                inPattern = next;
                inText++;
            } else if (afterStar != NO_MATCH) {
                inPattern = afterStar;
                inText = ++starEnd;
            } else {
                return false;
            }
        }
        while (inPattern < pattern.length() && pattern.charAt(inPattern) == '*') {
            inPattern++;
        }
        return inPattern == pattern.length();
    }

    /** Matches one element of the pattern against a character, and returns where the pattern goes on. */
    private static int matchOne(String pattern, int at, char character) {
        char first = pattern.charAt(at);
        if (first == '[') {
            return matchClass(pattern, at + 1, character);
        }
        if (first == '\\' && at + 1 < pattern.length()) {
            return pattern.charAt(at + 1) == character ? at + 2 : NO_MATCH;
        }
        return first == '?' || first == character ? at + 1 : NO_MATCH;
    }

    private static int matchClass(String pattern, int start, char character) {
        int length = pattern.length();
        boolean negated = start < length && pattern.charAt(start) == '^';
        boolean found = false;
        int at = negated ? start + 1 : start;
        for (; at < length && pattern.charAt(at) != ']'; at++) {
            char first = pattern.charAt(at);
            if (first == '\\' && at + 1 < length) {
                found |= pattern.charAt(++at) == character;
            } else if (at + 2 < length && pattern.charAt(at + 1) == '-') {
                at += 2;
                char last = pattern.charAt(at);
                found |= character >= Math.min(first, last) && character <= Math.max(first, last);
            } else {
                found |= first == character;
            }
        }
        return found == negated ? NO_MATCH : Math.min(at + 1, length);
    }
}
