package dev.redshank.transfer.data;

import dev.redshank.memory.Slice;
import dev.redshank.store.Value;
import dev.redshank.type.CommandSink;
import dev.redshank.type.ValueSlicer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Collects the commands of a {@link ValueSlicer} as lists of words, for a value that is too large for one RESTORE. */
public final class LargeValueCommands implements CommandSink {

    /** What a word takes on the heap besides its text. */
    private static final int WORD_OVERHEAD_BYTES = 64;

    private final Consumer<List<String>> commands;
    private List<String> words = new ArrayList<>();
    private long bytes;

    private LargeValueCommands(Consumer<List<String>> commands) {
        this.commands = commands;
    }

    /**
     * Gives each command to the consumer. The key must not exist on the target, and the commands do not set its expiry.
     */
    public static void forEach(Value value, Consumer<List<String>> commands) {
        try (ValueSlicer slicer = ValueSlicer.of(value, new LargeValueCommands(commands))) {
            slicer.sendAll(value);
        }
    }

    @Override
    public CommandSink start(String name) {
        words = new ArrayList<>();
        bytes = 0;
        return add(name);
    }

    @Override
    public CommandSink add(Slice argument) {
        return add(Decoder.text(argument));
    }

    @Override
    public CommandSink add(String latin1) {
        words.add(latin1);
        bytes += latin1.length() + WORD_OVERHEAD_BYTES;
        return this;
    }

    @Override
    public CommandSink add(long argument) {
        return add(Long.toString(argument));
    }

    @Override
    public void end() {
        commands.accept(words);
    }

    @Override
    public long commandBytes() {
        return bytes;
    }
}
