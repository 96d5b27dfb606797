package dev.redshank.transfer.follow;

import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.destination.TargetLostException;
import dev.redshank.transfer.net.RespValue;
import dev.redshank.transfer.report.TransferException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds a command's keys by what the target says about the command. */
final class CommandKeys {
    private static final int MAX_COMMANDS = 4096;

    /** A command's key positions. A first position of 0 means that each call needs COMMAND GETKEYS. */
    private record Positions(int first, int last, int step) {}

    private final Pipeline pipeline;
    private final Map<String, Positions> known = new HashMap<>(Map.of(
            "xgroup", new Positions(2, 2, 1),
            "restore-asking", new Positions(1, 1, 1)));

    CommandKeys(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    /** The command's keys; empty if it has none, or the target does not know it. The name must be in lower case. */
    List<String> of(String name, List<String> words) {
        Positions at = known.get(name);
        if (at == null) {
            at = lookUp(name);
            if (known.size() < MAX_COMMANDS) {
                known.put(name, at);
            }
        }
        if (at.first <= 0) {
            return ask(Stream.concat(Stream.of("COMMAND", "GETKEYS"), words.stream())
                            .toList())
                    .texts();
        }
        List<String> keys = new ArrayList<>();
        for (int i = at.first;
                i <= (at.last < 0 ? words.size() + at.last : at.last) && i < words.size();
                i += at.step) {
            keys.add(words.get(i));
        }
        return keys;
    }

    private Positions lookUp(String name) {
        List<RespValue> found = ask(List.of("COMMAND", "INFO", name)).items();
        List<RespValue> metadata =
                found.isEmpty() ? List.of() : found.getFirst().items();
        if (metadata.size() < 6 || metadata.get(2).texts().contains("movablekeys")) {
            return new Positions(0, 0, 0);
        }
        int[] numbers = metadata.subList(3, 6).stream()
                .mapToInt(field -> Integer.parseInt(field.text()))
                .toArray();
        return new Positions(numbers[0], numbers[1], Math.max(1, numbers[2]));
    }

    private RespValue ask(List<String> words) {
        RespValue reply = pipeline.ask(words);
        if (reply.code().equals("NOPERM")) {
            throw new TransferException("the target refused COMMAND: " + reply.text());
        }
        if (reply.isTransient()) {
            throw new TargetLostException(reply.text());
        }
        return reply;
    }
}
