package dev.redshank.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.memory.Slice;
import java.util.ArrayList;
import java.util.List;

/** Keeps the commands of a slicer as lists of words. */
final class RecordedCommands implements CommandSink {

    final List<List<String>> all = new ArrayList<>();
    private final List<String> words = new ArrayList<>();
    private long bytes;

    @Override
    public CommandSink start(String name) {
        assertThat(words).as("the command before has been ended").isEmpty();
        bytes = 0;
        return add(name);
    }

    @Override
    public CommandSink add(Slice argument) {
        return add(argument.toString());
    }

    @Override
    public CommandSink add(String latin1) {
        words.add(latin1);
        bytes += latin1.length();
        return this;
    }

    @Override
    public CommandSink add(long argument) {
        return add("" + argument);
    }

    @Override
    public void end() {
        all.add(List.copyOf(words));
        words.clear();
    }

    @Override
    public long commandBytes() {
        return bytes;
    }

    /** The words after the key, of all commands with this name. */
    List<String> argumentsOf(String name) {
        return all.stream()
                .filter(command -> command.getFirst().equals(name))
                .flatMap(command -> command.stream().skip(2))
                .toList();
    }
}
