package dev.redshank.transfer.storage;

import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/** Repeats the requests that S3 refuses for the moment or that get no answer, and words the other failures for people. */
record S3Requests(Duration timeout, Progress progress) {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(3);

    /** The failures of one request so far. */
    final class Attempts {
        private final long startNanos = System.nanoTime();
        private Duration pause = FIRST_PAUSE;

        /** Waits longer each time, and throws the failure once the time is up. */
        void pauseAfter(IOException failure) throws IOException {
            if (System.nanoTime() - startNanos > timeout.toNanos()) {
                throw failure;
            }
            progress.note("trying again: " + TransferException.describe(failure));
            progress.pause(pause);
            pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
        }
    }

    <T> T repeat(Supplier<T> request) throws IOException {
        for (Attempts attempts = new Attempts(); ; ) {
            try {
                return request.get();
            } catch (SdkException | UncheckedIOException e) {
                if (!isBrief(e)) {
                    throw describe(e);
                }
                attempts.pauseAfter(describe(e));
            }
        }
    }

    static IOException describe(RuntimeException failure) {
        if (failure instanceof AwsServiceException refusal) {
            AwsErrorDetails details = refusal.awsErrorDetails();
            return new IOException(
                    "S3 answered " + refusal.statusCode()
                            + (details == null ? "" : " " + details.errorCode() + ": " + details.errorMessage()),
                    failure);
        }
        String cause = TransferException.describe(failure);
        return new IOException(
                cause.startsWith("Unable to load credentials")
                        ? "there are no S3 credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
                        : cause.startsWith("Unable to load region") ? "there is no S3 region; give --s3-region" : cause,
                failure);
    }

    private static boolean isBrief(RuntimeException failure) {
        if (failure instanceof AwsServiceException refusal) {
            return (refusal.statusCode() >= 500 && refusal.statusCode() != 501)
                    || refusal.isThrottlingException()
                    || (refusal.awsErrorDetails() != null
                            && "RequestTimeout".equals(refusal.awsErrorDetails().errorCode()));
        }
        return failure.getCause() instanceof IOException cause
                && !(cause.getCause() instanceof GeneralSecurityException);
    }
}
