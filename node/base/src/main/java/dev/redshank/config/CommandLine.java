package dev.redshank.config;

import dev.redshank.memory.Text;
import dev.redshank.resp.QuotedWords;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * The arguments of {@code redshank-server}: an optional file, then {@code --directive value ...} as often as wanted. A
 * lone dash, first or last, reads more directives from standard input.
 */
public record CommandLine(Optional<Path> file, boolean readsStandardInput, List<Directive> directives) {
    public static CommandLine parse(List<String> unicodeArguments, Path currentDirectory) {
        List<String> arguments = new ArrayList<>(unicodeArguments);
        boolean standardInput = false;
        if (!arguments.isEmpty()
                && (arguments.getFirst().equals("-") || arguments.getLast().equals("-"))) {
            arguments.remove(arguments.getFirst().equals("-") ? 0 : arguments.size() - 1);
            standardInput = true;
        }
        Optional<Path> file = arguments.isEmpty() || arguments.getFirst().startsWith("--")
                ? Optional.empty()
                : Optional.of(currentDirectory.resolve(arguments.removeFirst()));
        List<Directive> directives = new ArrayList<>();
        Deque<String> rest =
                new ArrayDeque<>(arguments.stream().map(Text::fromUnicode).toList());
        while (!rest.isEmpty()) {
            directives.add(takeDirective(rest));
        }
        return new CommandLine(file, standardInput, directives);
    }

    /** Whether {@code --sentinel} was given, alone or with the words of a directive. */
    public boolean asksForSentinel() {
        return directives.stream().anyMatch(directive -> directive.name().equals("sentinel"));
    }

    private static Directive takeDirective(Deque<String> rest) {
        String option = rest.removeFirst();
        List<String> words = new ArrayList<>(
                option.startsWith("--") ? QuotedWords.split(option.substring(2)).orElse(List.of()) : List.of());
        if (words.isEmpty()) {
            throw new StartupException("command line: expected --directive value after the config file");
        }
        String name = Text.lowerCase(words.removeFirst());
        boolean valueIsOptional = name.equals("save") || name.equals("sentinel");
        // A directive's first value may itself start with two dashes.
        while (!rest.isEmpty() && (!rest.getFirst().startsWith("--") || (words.isEmpty() && !valueIsOptional))) {
            words.add(rest.removeFirst());
        }
        return new Directive("command line", name, valueIsOptional && words.isEmpty() ? List.of("") : words);
    }
}
