package dev.redshank.aof;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Values;
import dev.redshank.memory.Text;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.QuotedWords;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which files make up an AOF in Redis 7's layout: a base, then increments in order. History files await deletion. */
public record AofManifest(Optional<Part> base, List<Part> increments, List<Part> history) {
    public static final String SUFFIX = ".manifest";

    public static final AofManifest EMPTY = new AofManifest(Optional.empty(), List.of(), List.of());

    private static final int MAX_BYTES = 16 * 1024 * 1024;

    /** One file, by its name in the AOF's directory. */
    public record Part(String name, long sequence) {
        public Path in(Path directory) {
            return directory.resolve(Text.toUnicode(name));
        }
    }

    public static AofManifest read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new CorruptDataException("it is larger than " + MAX_BYTES + " bytes");
            }
            return parse(new String(bytes, ISO_8859_1));
        }
    }

    public static AofManifest parse(String text) throws CorruptDataException {
        Map<String, List<Part>> byType = Map.of("b", new ArrayList<>(), "i", new ArrayList<>(), "h", new ArrayList<>());
        if (!text.endsWith("\n")) {
            throw new CorruptDataException(text.isEmpty() ? "it is empty" : "its last line is cut off");
        }
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            if (!lines.get(i).startsWith("#") && !addLine(lines.get(i), byType)) {
                throw new CorruptDataException("line " + (i + 1) + " is not 'file <name> seq <number> type <b|h|i>'");
            }
        }
        List<Part> bases = byType.getOrDefault("b", List.of());
        List<Part> increments = byType.getOrDefault("i", List.of());
        if (bases.size() > 1 || bases.size() + increments.size() == 0) {
            throw new CorruptDataException(bases.isEmpty() ? "it names no file" : "it names two base files");
        }
        if (IntStream.range(1, increments.size())
                .anyMatch(i ->
                        increments.get(i).sequence() <= increments.get(i - 1).sequence())) {
            throw new CorruptDataException("the sequence numbers of its increments do not rise");
        }
        return new AofManifest(bases.stream().findFirst(), increments, byType.getOrDefault("h", List.of()));
    }

    /** The files to load, in order. */
    public List<Part> parts() {
        return Stream.concat(base.stream(), increments.stream()).toList();
    }

    public AofManifest withIncrement(Part increment) {
        return new AofManifest(
                base, Stream.concat(increments.stream(), Stream.of(increment)).toList(), history);
    }

    public byte[] format() {
        StringBuilder text = new StringBuilder();
        base.ifPresent(part -> text.append(line(part, "b")));
        history.forEach(part -> text.append(line(part, "h")));
        increments.forEach(part -> text.append(line(part, "i")));
        return text.toString().getBytes(ISO_8859_1);
    }

    private static String line(Part part, String type) {
        return "file " + QuotedWords.quoteIfNeeded(part.name()) + " seq " + part.sequence() + " type " + type + "\n";
    }

    private static boolean addLine(String line, Map<String, List<Part>> byType) {
        List<String> words = QuotedWords.split(line).orElse(List.of());
        Map<String, String> fields = new HashMap<>();
        for (int i = 0; i + 1 < words.size(); i += 2) {
            fields.put(Text.lowerCase(words.get(i)), words.get(i + 1));
        }
        List<Part> parts = byType.get(fields.getOrDefault("type", ""));
        if (parts == null || words.size() % 2 != 0) {
            return false;
        }
        try {
            String name = Values.fileName(fields.getOrDefault("file", ""));
            return parts.add(new Part(name, Values.number(fields.getOrDefault("seq", ""), 1, Long.MAX_VALUE / 2)));
        } catch (InvalidValueException e) {
            return false;
        }
    }
}
