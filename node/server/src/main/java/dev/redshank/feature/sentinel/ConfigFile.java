package dev.redshank.feature.sentinel;

import dev.redshank.config.ConfigRewriter;
import dev.redshank.config.Directive;
import dev.redshank.config.StartupException;
import dev.redshank.platform.Disk;
import dev.redshank.server.Node;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The config file, which is also where a sentinel keeps its state. */
final class ConfigFile {
    private final Node node;
    private final Path path;
    private boolean failing;

    ConfigFile(Node node) {
        this.node = node;
        this.path = node.configFile()
                .orElseThrow(
                        () -> new StartupException(
                                "a sentinel keeps its state in its config file, so it needs one: redshank-server sentinel.conf --sentinel"));
    }

    /**
     * The {@code sentinel} directives. A rewrite copies a master from an included file or the command line into this
     * file and keeps it up to date here, so its first declaration gives way.
     */
    List<Directive> directives() {
        List<Directive> all = node.settings().sentinel.lines.found();
        Set<String> monitoredHere = all.stream()
                .filter(this::isHere)
                .flatMap(directive -> monitoredName(directive).stream())
                .collect(Collectors.toSet());
        return all.stream()
                .filter(directive -> !directive.arguments().equals(List.of("")))
                .filter(directive -> isHere(directive)
                        || monitoredName(directive)
                                .filter(monitoredHere::contains)
                                .isEmpty())
                .toList();
    }

    /** A sentinel that could not keep its id and its votes must not run. */
    void writeAtStart() {
        try {
            if (!Files.isWritable(path)) {
                throw new AccessDeniedException(path.toString());
            }
            new ConfigRewriter(node.settings().config).rewrite(path);
        } catch (IOException e) {
            throw new StartupException("a sentinel must be able to write its config file " + path
                    + ", and to replace it within its directory: " + Disk.describe(e));
        }
    }

    void write(Consumer<Boolean> whenDone) {
        ConfigRewriter rewriter = new ConfigRewriter(node.settings().config);
        node.loop().offload("config", () -> rewriter.rewrite(path), failure -> {
            if (failure.isEmpty()) {
                node.log().notice("Sentinel new configuration saved on disk");
            } else if (!failing) {
                node.log()
                        .warning("Cannot write " + path + ": " + Disk.describe(failure.get())
                                + ". Until it can, this sentinel neither votes nor leads a failover");
            }
            failing = failure.isPresent();
            whenDone.accept(failure.isEmpty());
        });
    }

    private boolean isHere(Directive directive) {
        return directive.origin().startsWith(path + ", line ");
    }

    private static Optional<String> monitoredName(Directive directive) {
        List<String> words = directive.arguments();
        return words.size() > 1 && words.getFirst().equalsIgnoreCase("monitor")
                ? Optional.of(words.get(1))
                : Optional.empty();
    }
}
