package dev.redshank.feature.admin;

import dev.redshank.config.Config;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;
import dev.redshank.config.Values;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Collectors;

/** The directives for stopping. */
public final class ShutdownSettings {
    public final Setting<Set<Shutdown.Option>> onSigint;
    public final Setting<Set<Shutdown.Option>> onSigterm;
    final Setting<Integer> timeoutSeconds;

    public ShutdownSettings(Config config) {
        timeoutSeconds = config.integer("shutdown-timeout", 10, 0, Integer.MAX_VALUE);
        onSigint = shutdownOptions(config, "shutdown-on-sigint");
        onSigterm = shutdownOptions(config, "shutdown-on-sigterm");
    }

    private static Setting<Set<Shutdown.Option>> shutdownOptions(Config config, String name) {
        Syntax<Set<Shutdown.Option>> syntax = Syntax.of(
                ShutdownSettings::parseShutdownOptions,
                options -> options.isEmpty()
                        ? "default"
                        : options.stream().map(Values::nameOf).collect(Collectors.joining(" ")));
        return config.define(name, Set.of(), syntax).with(Setting.Trait.WORDS);
    }

    private static Set<Shutdown.Option> parseShutdownOptions(String text) {
        Set<Shutdown.Option> options = EnumSet.noneOf(Shutdown.Option.class);
        Values.words(text).stream()
                .filter(word -> !word.equalsIgnoreCase("default"))
                .forEach(word -> options.add(Values.choice(word, Shutdown.Option.class)));
        if (options.contains(Shutdown.Option.SAVE) && options.contains(Shutdown.Option.NOSAVE)) {
            throw new InvalidValueException("shutdown options SAVE and NOSAVE can't be used simultaneously");
        }
        return options;
    }
}
