package dev.redshank.log;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Describes a bug for the log. */
public final class StackTraces {
    private static final int MAX_FRAMES = 16;

    private StackTraces() {}

    public static String describe(Throwable failure) {
        String frames = Stream.of(failure.getStackTrace())
                .limit(MAX_FRAMES)
                .map(frame -> " at " + frame)
                .collect(Collectors.joining());
        return failure + frames + (failure.getCause() == null ? "" : ", caused by " + describe(failure.getCause()));
    }
}
