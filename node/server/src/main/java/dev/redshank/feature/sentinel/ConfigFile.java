package dev.redshank.feature.sentinel;

import dev.redshank.config.Config;
import dev.redshank.config.ConfigRewriter;
import dev.redshank.config.Directive;
import dev.redshank.config.StartupException;
import dev.redshank.log.Log;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The config file, which is also where a sentinel keeps its state. */
public final class ConfigFile {
    private final SentinelSettings sentinelSettings;
    private final Config config;
    private final Log log;
    private final Loop loop;
    private final Path path;
    private boolean failing;

    public ConfigFile(SentinelSettings sentinelSettings, Config config, Optional<Path> configFile, Log log, Loop loop) {
        this.sentinelSettings = sentinelSettings;
        this.config = config;
        this.log = log;
        this.loop = loop;
        this.path = configFile.orElseThrow(
                () -> new StartupException(
                        "a sentinel keeps its state in its config file, so it needs one: redshank-server sentinel.conf --sentinel"));
    }

    /**
     * The {@code sentinel} directives. A rewrite copies a master from an included file or the command line into this
     * file and keeps it up to date here, so its first declaration gives way.
     */
    List<Directive> directives() {
        List<Directive> all = sentinelSettings.lines.found();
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

    void rewriteWith(Supplier<List<List<String>>> lines) {
        sentinelSettings.lines.rewriteWith(lines);
    }

    /** A sentinel that could not keep its id and its votes must not run. */
    void writeAtStart() {
        try {
            if (!Files.isWritable(path)) {
                throw new AccessDeniedException(path.toString());
            }
            new ConfigRewriter(config).rewrite(path);
        } catch (IOException e) {
            throw new StartupException("a sentinel must be able to write its config file " + path
                    + ", and to replace it within its directory: " + Disk.describe(e));
        }
    }

    void write(Consumer<Boolean> whenDone) {
        ConfigRewriter rewriter = new ConfigRewriter(config);
        loop.offload("config", () -> rewriter.rewrite(path), failure -> {
            if (failure.isEmpty()) {
                log.notice("Sentinel new configuration saved on disk");
            } else if (!failing) {
                log.warning("Cannot write " + path + ": " + Disk.describe(failure.get())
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
