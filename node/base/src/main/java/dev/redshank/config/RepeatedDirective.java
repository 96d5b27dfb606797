package dev.redshank.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A directive that is not a setting but a list of declarations, such as {@code user}. Its owner reads the lines. */
public final class RepeatedDirective {
    private final List<Directive> found = new ArrayList<>();
    private @Nullable Supplier<List<List<String>>> current;

    public List<Directive> found() {
        return List.copyOf(found);
    }

    /** Gives CONFIG REWRITE the arguments of each line that should replace the file's. Without it they are kept. */
    public void rewriteWith(Supplier<List<List<String>>> lines) {
        current = lines;
    }

    /** Drops these declarations, because a later one takes their place. */
    void removeAll(List<Directive> replaced) {
        found.removeAll(replaced);
    }

    void add(Directive directive) {
        found.add(directive);
    }

    Optional<List<List<String>>> currentLines() {
        return Optional.ofNullable(current).map(Supplier::get);
    }
}
