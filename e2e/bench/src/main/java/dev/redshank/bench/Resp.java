package dev.redshank.bench;

import java.util.List;

/** Requests for the clients that use a bare socket. Every word is ASCII. */
final class Resp {
    private Resp() {}

    static String request(List<String> words) {
        StringBuilder text = new StringBuilder("*" + words.size() + "\r\n");
        words.forEach(word -> text.append("$" + word.length() + "\r\n" + word + "\r\n"));
        return text.toString();
    }
}
