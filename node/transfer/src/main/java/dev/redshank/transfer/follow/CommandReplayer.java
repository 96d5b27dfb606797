package dev.redshank.transfer.follow;

import dev.redshank.memory.Text;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.destination.MergedLibraries;
import dev.redshank.transfer.destination.Pipeline;
import dev.redshank.transfer.report.Problem;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.TransferException;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies the commands of one replication stream to the target. */
final class CommandReplayer {
    /** Expiry and reads also put these commands in the stream, so they do not show that clients are still writing. */
    private static final Set<String> SIDE_EFFECTS = Set.of("del", "unlink", "hdel", "pfcount");

    private final SourcePartition partition;
    private final BitSet slots;
    private final Pipeline pipeline;
    private final CommandKeys commandKeys;
    private final DuplicateKeyDetector duplicates;
    private final Progress progress;
    private int database;
    private boolean inTransaction;

    CommandReplayer(SourcePartition partition, Pipeline pipeline, DuplicateKeyDetector duplicates, Progress progress) {
        this.partition = partition;
        this.slots = partition.source().slots();
        this.pipeline = pipeline;
        this.commandKeys = new CommandKeys(pipeline);
        this.duplicates = duplicates;
        this.progress = progress;
    }

    /** Starts after a snapshot. A replica's stream continues in the database that its snapshot names. */
    void restart(int selected) {
        database = selected;
        inTransaction = false;
    }

    boolean isInTransaction() {
        return inTransaction;
    }

    /** Applies one command, and returns whether it came from a client's write. */
    boolean apply(List<String> words) {
        String name = Text.lowerCase(words.getFirst());
        switch (name) {
            case "ping", "replconf", "publish", "spublish" -> {}
            case "cluster" -> {
                // The other subcommands in a stream are about moves of slots, and change no key.
                if (words.get(1).equalsIgnoreCase("flushslot")) {
                    partition.removeSlot(Integer.parseInt(words.get(2)), pipeline);
                    return true;
                }
            }
            // Redis logs this after it has moved slots away, and a move makes the import start again.
            case "trimslots" -> {}
            case "select" -> database = Integer.parseInt(words.get(1));
            case "multi" -> inTransaction = true;
            case "exec" -> inTransaction = false;
            default -> {
                write(name, words);
                return !SIDE_EFFECTS.contains(name);
            }
        }
        return false;
    }

    private void write(String name, List<String> words) {
        switch (name) {
            case "flushall" -> partition.removeKeys(pipeline, "was flushed");
            case "flushdb" -> flushDatabase();
            case "function" -> function(words);
            case "script" -> pipeline.broadcast(words);
            case "swapdb" -> {
                if (passesThrough()) {
                    pipeline.broadcast(words);
                } else {
                    progress.problem(Problem.OTHER_DATABASE, "SWAPDB on " + partition.name());
                }
            }
            default -> {
                if (!pipeline.select(database)) {
                    reportDatabase(name, words.subList(1, Math.min(2, words.size())), "in database " + database);
                } else if (!partition.target().isCluster() || !leavesDatabase(name, words)) {
                    writeKeys(name, words);
                }
            }
        }
    }

    private boolean passesThrough() {
        return partition.kind() == SourcePartition.Kind.EVERYTHING
                && !partition.target().isCluster();
    }

    private void flushDatabase() {
        if (!pipeline.select(database)) {
            return;
        }
        if (passesThrough()) {
            pipeline.broadcast(List.of("FLUSHDB"));
        } else {
            partition.removeKeys(pipeline, "was flushed");
        }
    }

    private boolean leavesDatabase(String name, List<String> words) {
        if (name.equals("move")) {
            pipeline.send(words.get(1), List.of("UNLINK", words.get(1)));
        } else if (!name.equals("copy") || !copiesElsewhere(words)) {
            return false;
        }
        reportDatabase(name, words.subList(1, 2), "to another database");
        return true;
    }

    private static boolean copiesElsewhere(List<String> words) {
        return IntStream.range(3, words.size() - 1)
                .anyMatch(i ->
                        words.get(i).equalsIgnoreCase("db") && !words.get(i + 1).equals("0"));
    }

    private void reportDatabase(String name, List<String> keys, String where) {
        progress.problem(
                Problem.OTHER_DATABASE, Pipeline.describe(name, keys) + " " + where + " of " + partition.name());
    }

    private void writeKeys(String name, List<String> words) {
        List<List<String>> separate = CrossSlotSplitter.perKey(name, words);
        if (!separate.isEmpty()) {
            separate.forEach(command -> route(name, command.subList(1, 2), command));
            return;
        }
        if (name.equals("hgetdel")) {
            // HGETDEL becomes HDEL, because Redis 7 lacks it. The fields follow FIELDS and their count.
            writeKeys(
                    "hdel",
                    Stream.concat(
                                    Stream.of("HDEL", words.get(1)),
                                    words.stream().skip(4))
                            .toList());
            return;
        }
        List<String> keys = commandKeys.of(name, words);
        if (keys.isEmpty()) {
            progress.problem(
                    Problem.REFUSED,
                    Pipeline.describe(name, words.subList(1, words.size()))
                            + " (it lacks the command, or finds no key in it)");
        } else {
            route(name, keys, asClientWouldSend(name, words));
        }
    }

    private void route(String name, List<String> keys, List<String> words) {
        Decoder decoder = Decoder.ofThisThread();
        int slot = decoder.slot(keys.getFirst());
        if (!slots.get(slot)) {
            return;
        }
        if (database == 0 && !name.equals("del") && !name.equals("unlink")) {
            duplicates.written(keys);
        }
        if (keys.size() == 1
                || !partition.target().isCluster()
                || keys.stream().allMatch(key -> decoder.slot(key) == slot)) {
            pipeline.send(keys, words);
        } else if (!CrossSlotSplitter.split(name, words, pipeline)) {
            progress.problem(Problem.CROSS_SLOT, Pipeline.describe(name, keys));
        }
    }

    /** Rewrites the forms of a command that a server accepts only from its primary. */
    private static List<String> asClientWouldSend(String name, List<String> words) {
        if (name.equals("restore-asking")) {
            return Stream.concat(Stream.of("RESTORE"), words.stream().skip(1)).toList();
        }
        if (name.equals("set")) {
            return withoutComparison(words);
        }
        return name.equals("xadd") || name.equals("xtrim") ? withoutLimit(words) : words;
    }

    /** Drops IFEQ, which the source has already checked and which Redis 7 lacks. */
    private static List<String> withoutComparison(List<String> words) {
        for (int at = 3; at + 1 < words.size(); at++) {
            if (words.get(at).equalsIgnoreCase("ifeq")) {
                return withoutOption(words, at);
            }
        }
        return words;
    }

    private static List<String> withoutOption(List<String> words, int at) {
        return Stream.concat(words.stream().limit(at), words.stream().skip(at + 2L))
                .toList();
    }

    /** Drops LIMIT, because the source has made the trim exact, and an exact trim takes no LIMIT. */
    private static List<String> withoutLimit(List<String> words) {
        int at = 2;
        while (at + 1 < words.size()) {
            switch (Text.lowerCase(words.get(at))) {
                case "limit" -> {
                    return withoutOption(words, at);
                }
                case "maxlen", "minid" -> at += words.get(at + 1).matches("[=~]") ? 3 : 2;
                case "nomkstream" -> at++;
                default -> at = words.size();
            }
        }
        return words;
    }

    private void function(List<String> words) {
        MergedLibraries libraries = partition.target().libraries();
        switch (Text.lowerCase(words.get(1))) {
            case "load" -> libraries.replace(partition.name(), words.getLast(), pipeline);
            case "delete" -> libraries.delete(partition.name(), words.getLast(), pipeline);
            case "flush" -> partition.removeLibraries(pipeline);
            case "restore" -> restoreLibraries(words);
            default -> pipeline.broadcast(words);
        }
    }

    private void restoreLibraries(List<String> words) {
        try {
            List<String> codes = Decoder.ofThisThread().libraries(words.get(2));
            if (words.getLast().equalsIgnoreCase("flush")) {
                partition.removeLibraries(pipeline);
            }
            codes.forEach(code -> partition.target().libraries().replace(partition.name(), code, pipeline));
        } catch (IOException e) {
            progress.problem(Problem.REFUSED, "FUNCTION RESTORE (" + TransferException.describe(e) + ")");
        }
    }
}
