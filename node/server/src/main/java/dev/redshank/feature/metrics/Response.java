package dev.redshank.feature.metrics;

import java.nio.charset.StandardCharsets;

/** An HTTP response in plain text. */
public record Response(Status status, String contentType, String body) {
    public enum Status {
        OK("200 OK"),
        BAD_REQUEST("400 Bad Request"),
        NOT_FOUND("404 Not Found"),
        BAD_METHOD("405 Method Not Allowed"),
        TOO_LARGE("431 Request Header Fields Too Large"),
        UNAVAILABLE("503 Service Unavailable");

        private final String line;

        Status(String line) {
            this.line = line;
        }
    }

    public static Response text(Status status, String line) {
        return new Response(status, "text/plain; charset=utf-8", line + "\n");
    }

    public byte[] encode(boolean withBody) {
        String head = "HTTP/1.1 " + status.line + "\r\nContent-Type: " + contentType + "\r\nContent-Length: "
                + body.getBytes(StandardCharsets.UTF_8).length + "\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n";
        return (withBody ? head + body : head).getBytes(StandardCharsets.UTF_8);
    }
}
