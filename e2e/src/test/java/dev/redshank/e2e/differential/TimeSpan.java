package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.stream.IntStream;

/** A range of milliseconds, for a time that depends on when a server ran a command. */
record TimeSpan(long earliestMs, long latestMs) {
    /** Whether two replies of TTL, PTTL, HTTL or HPTTL, each given within its span, can mean the same deadlines. */
    static boolean sameDeadlines(String command, Reply one, TimeSpan oneRan, Reply other, TimeSpan otherRan) {
        List<Reply> ones = one.elements().isEmpty() ? List.of(one) : one.elements();
        List<Reply> others = other.elements().isEmpty() ? List.of(other) : other.elements();
        long unitMs = command.endsWith("PTTL") ? 1 : 1000;
        return ones.size() == others.size()
                && IntStream.range(0, ones.size())
                        .allMatch(i -> (isTimeLeft(ones.get(i)) && isTimeLeft(others.get(i)))
                                ? oneRan.plus(ones.get(i).number(), unitMs)
                                        .overlaps(otherRan.plus(others.get(i).number(), unitMs))
                                : ones.get(i).equals(others.get(i)));
    }

    boolean overlaps(TimeSpan other) {
        return earliestMs <= other.latestMs && other.earliestMs <= latestMs;
    }

    private static boolean isTimeLeft(Reply reply) {
        return reply.type() == ':' && reply.number() >= 0;
    }

    /** The count was rounded to its unit, which widens the span by one. */
    private TimeSpan plus(long count, long unitMs) {
        return new TimeSpan(earliestMs + count * unitMs, latestMs + (count + 1) * unitMs);
    }
}
