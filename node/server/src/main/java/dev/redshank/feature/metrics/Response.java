package dev.redshank.feature.metrics;

/** An HTTP response. */
public record Response(int status, String contentType, String body) {
    public static Response text(int status, String line) {
        return new Response(status, "text/plain; charset=utf-8", line + "\n");
    }
}
