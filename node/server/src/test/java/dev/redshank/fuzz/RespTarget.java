package dev.redshank.fuzz;

import dev.redshank.engine.Command;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Bytes from a client, which go through the parser and on into the commands. */
final class RespTarget implements Target {
    private final FuzzedNode node = new FuzzedNode();

    @Override
    public void accept(byte[] input) {
        int split = input.length / 2;
        node.send(Arrays.copyOf(input, split), Arrays.copyOfRange(input, split, input.length));
        node.reset();
    }

    /** Each command, with small numbers for its arguments, on a value of a fitting type. */
    @Override
    public List<byte[]> seeds() {
        List<String> seeds =
                new ArrayList<>(List.of("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$1\r\nv\r\nMULTI\nGET \"\\x6b\"\nEXEC\n"));
        Map<String, String> prefixes = Map.of(
                "list",
                "RPUSH",
                "set",
                "SADD",
                "hash",
                "HSET",
                "sorted-set",
                "ZADD",
                "stream",
                "XADD",
                "geo",
                "GEOADD",
                "hyperloglog",
                "PFADD");
        for (Command command : node.node().commands().all()) {
            String arguments = command.documentation()
                    .syntax()
                    .replaceAll("\\|[^\\])]*|[\\[\\]()]|\\.\\.\\.", "")
                    .replaceAll("\\S*key\\b", "k")
                    .replaceAll("\\b(?!k\\b)[a-z]\\S*", "1");
            FuzzedNode.SAMPLES.stream()
                    .filter(sample -> sample.startsWith(prefixes.getOrDefault(command.group(), "SET k 1")))
                    .forEach(sample ->
                            seeds.add(sample + "\n" + command.name().replace('|', ' ') + " " + arguments + "\n"));
        }
        return Target.bytesOf(seeds.toArray(String[]::new));
    }

    @Override
    public List<String> dictionary() {
        return node.node().commands().all().stream()
                .flatMap(command -> Pattern.compile("[A-Z_]{2,}")
                        .matcher(command.name().toUpperCase(Locale.ROOT) + " "
                                + command.documentation().syntax())
                        .results())
                .map(word -> " " + word.group() + " ")
                .distinct()
                .toList();
    }
}
