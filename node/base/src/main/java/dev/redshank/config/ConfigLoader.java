package dev.redshank.config;

import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import dev.redshank.resp.Glob;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies the config file, its includes and the command line, in that order, so that the last word wins. */
public final class ConfigLoader {
    private static final int MAX_INCLUDE_DEPTH = 16;

    private final Config config;
    private final WorkingDirectory workingDirectory;
    private final Set<Setting<?>> alreadySet = new HashSet<>();
    private final Set<String> ignored = new LinkedHashSet<>();

    /** Relative includes start from the working directory, which the {@code dir} directive moves. */
    public ConfigLoader(Config config, WorkingDirectory workingDirectory) {
        this.config = config;
        this.workingDirectory = workingDirectory;
    }

    /** Returns the names of the directives that were accepted but mean nothing here. */
    public Set<String> load(CommandLine commandLine, InputStream standardInput) {
        commandLine.file().ifPresent(file -> loadFile(file, 0));
        if (commandLine.readsStandardInput()) {
            try {
                applyAll(ConfigText.parse("standard input", ConfigText.read(standardInput)), 0);
            } catch (IOException e) {
                throw new StartupException("cannot read the config from standard input: " + Disk.describe(e));
            }
        }
        List<Directive> declared = config.repeatedDirectives().values().stream()
                .flatMap(repeated -> repeated.found().stream())
                .toList();
        commandLine.directives().forEach(directive -> replaceUser(directive, declared));
        applyAll(commandLine.directives(), 0);
        return ignored;
    }

    private void loadFile(Path file, int depth) {
        byte[] bytes;
        try (InputStream source = Files.newInputStream(file)) {
            bytes = ConfigText.read(source);
        } catch (IOException e) {
            throw new StartupException("cannot read the config file " + file + ": " + Disk.describe(e));
        }
        applyAll(ConfigText.parse(file.toString(), bytes), depth);
    }

    private void applyAll(List<Directive> directives, int depth) {
        for (Directive directive : directives) {
            try {
                apply(directive, depth);
            } catch (InvalidValueException e) {
                throw directive.refuse(e.reason());
            }
        }
    }

    private void apply(Directive directive, int depth) {
        Optional<Setting<?>> setting = config.find(directive.name());
        RepeatedDirective repeated = config.repeatedDirectives().get(directive.name());
        if (depth > 0) {
            String name = setting.map(Setting::name).orElse(directive.name());
            config.includes().directives.add(new Directive(directive.origin(), name, directive.arguments()));
        } else {
            replaceUser(directive, config.includes().directives);
        }
        if (setting.isPresent()) {
            set(setting.get(), directive.arguments());
        } else if (repeated != null) {
            repeated.add(directive);
        } else if (directive.name().equals("include")) {
            include(onlyArgument(directive.arguments()), depth);
        } else if (ForeignDirectives.isHarmless(directive.name(), String.join(" ", directive.arguments()))) {
            ignored.add(directive.name());
        } else {
            throw new InvalidValueException(ForeignDirectives.whyNotServed(directive.name())
                    .orElseGet(() -> "unknown directive; did you mean " + nearestName(directive.name()) + "?"));
        }
    }

    /**
     * CONFIG REWRITE copies every user into the config file, wherever it was declared. So the file's line replaces an
     * included one, and the command line's replaces both, where two in one place are an error.
     */
    private void replaceUser(Directive directive, List<Directive> earlier) {
        RepeatedDirective users = config.repeatedDirectives().get("user");
        if (users != null
                && directive.name().equals("user")
                && !directive.arguments().isEmpty()) {
            users.removeAll(earlier.stream()
                    .filter(line -> line.declaresUser(directive.arguments().getFirst()))
                    .toList());
        }
    }

    private void set(Setting<?> setting, List<String> arguments) {
        // A bare save line means an empty one.
        boolean severalWords =
                setting.is(Setting.Trait.CUMULATIVE) || (setting.is(Setting.Trait.WORDS) && !arguments.isEmpty());
        String text = severalWords ? String.join(" ", arguments) : onlyArgument(arguments);
        boolean adds = !alreadySet.add(setting) && setting.is(Setting.Trait.CUMULATIVE) && !text.isEmpty();
        setting.parse(adds ? setting.text() + " " + text : text);
    }

    private static String onlyArgument(List<String> arguments) {
        if (arguments.size() != 1) {
            throw new InvalidValueException("wrong number of arguments: it takes 1 and got " + arguments.size());
        }
        return arguments.getFirst();
    }

    private void include(String pattern, int depth) {
        if (depth == MAX_INCLUDE_DEPTH) {
            throw new InvalidValueException("includes nest more than " + MAX_INCLUDE_DEPTH + " deep; is there a loop?");
        }
        Path path = workingDirectory.resolve(pattern);
        if (depth == 0) {
            config.includes().paths.put(pattern, Text.fromUnicode(path.toString()));
        }
        String name = String.valueOf(path.getFileName());
        if (name.chars().noneMatch(character -> "*?[".indexOf(character) >= 0)) {
            loadFile(path, depth + 1);
            return;
        }
        try (Stream<Path> siblings = Files.list(Objects.requireNonNull(path.getParent()))) {
            siblings.filter(file -> Glob.matches(name, String.valueOf(file.getFileName())))
                    .sorted()
                    .forEachOrdered(file -> loadFile(file, depth + 1));
        } catch (NoSuchFileException _) {
            // A pattern that matches nothing includes nothing.
        } catch (IOException e) {
            throw new InvalidValueException("cannot list " + path.getParent() + ": " + Disk.describe(e));
        }
    }

    private String nearestName(String unknown) {
        String typed = Text.truncate(unknown, 64);
        return Stream.of(config.settings().keySet(), config.repeatedDirectives().keySet(), Set.of("include"))
                .flatMap(Set::stream)
                .min(Comparator.comparingInt(known -> editDistance(typed, known)))
                .orElseThrow();
    }

    private static int editDistance(String left, String right) {
        int[] row = IntStream.rangeClosed(0, right.length()).toArray();
        for (int i = 0; i < left.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j < row.length; j++) {
                int replaced = diagonal + (left.charAt(i) == right.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[right.length()];
    }
}
