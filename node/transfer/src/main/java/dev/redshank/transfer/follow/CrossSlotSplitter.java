package dev.redshank.transfer.follow;

import dev.redshank.memory.Text;
import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.net.RespValue;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.TransferException;
import java.util.List;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/**
 * Replays a cross-slot command as single-slot commands. It checks no conditions, since the source sends only commands
 * that took effect.
 */
final class CrossSlotSplitter {
    private CrossSlotSplitter() {}

    /** Replays the command, or returns false if it cannot be split. */
    static boolean split(String name, List<String> words, Pipeline target) {
        String first = words.get(1);
        String second = words.get(2);
        switch (name) {
            case "smove" -> {
                target.send(first, List.of("SREM", first, words.get(3)));
                target.send(second, List.of("SADD", second, words.get(3)));
            }
            case "rpoplpush", "brpoplpush" -> moveElement(first, "RPOP", second, "LPUSH", target);
            case "lmove" -> moveElement(first, side(words.get(3)) + "POP", second, side(words.get(4)) + "PUSH", target);
            case "rename", "renamenx" -> {
                copy(first, second, target);
                target.send(first, List.of("UNLINK", first));
            }
            case "copy" -> copy(first, second, target);
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Splits a command whose keys are independent into one for each key. Any other command gives an empty list. */
    static List<List<String>> perKey(String name, List<String> words) {
        return switch (name) {
            case "del", "unlink" ->
                words.stream().skip(1).map(key -> List.of("UNLINK", key)).toList();
            case "mset", "msetnx" -> sets(words.subList(1, words.size()), List.of());
            case "msetex" -> {
                int end = 2 + 2 * Integer.parseInt(words.get(1));
                yield sets(words.subList(2, end), expiry(words.subList(end, words.size())));
            }
            default -> List.of();
        };
    }

    /** The last expiry option of MSETEX. The source may also log an earlier one, which it overruled. */
    private static List<String> expiry(List<String> options) {
        List<String> expiry = List.of();
        for (int i = 0; i < options.size(); i++) {
            switch (Text.lowerCase(options.get(i))) {
                case "nx", "xx" -> {}
                case "keepttl" -> expiry = List.of("KEEPTTL");
                case "ex", "px", "exat", "pxat" -> expiry = List.of(options.get(i), options.get(++i));
                default ->
                    throw new TransferException(
                            "the source sent MSETEX with the unknown option " + MessageText.quote(options.get(i)));
            }
        }
        return expiry;
    }

    private static List<List<String>> sets(List<String> pairs, List<String> options) {
        return pairs.stream()
                .gather(Gatherers.windowFixed(2))
                .map(pair -> Stream.of(List.of("SET"), pair, options)
                        .flatMap(List::stream)
                        .toList())
                .toList();
    }

    private static String side(String word) {
        return word.equalsIgnoreCase("left") ? "L" : "R";
    }

    private static void moveElement(String from, String pop, String to, String push, Pipeline target) {
        RespValue element = target.call(from, pop, from);
        if (element.type() == '$') {
            target.send(to, List.of(push, to, element.text()));
        }
    }

    private static void copy(String from, String to, Pipeline target) {
        RespValue expiry = target.call(from, "PEXPIRETIME", from);
        RespValue payload = target.call(from, "DUMP", from);
        if (payload.type() == '$') {
            String time = expiry.text().startsWith("-") ? "0" : expiry.text();
            target.send(to, List.of("RESTORE", to, time, payload.text(), "ABSTTL", "REPLACE"));
        } else {
            target.send(to, List.of("UNLINK", to));
        }
    }
}
