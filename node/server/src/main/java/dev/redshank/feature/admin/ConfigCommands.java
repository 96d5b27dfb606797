package dev.redshank.feature.admin;

import dev.redshank.config.Config;
import dev.redshank.config.ConfigRewriter;
import dev.redshank.config.ForeignDirectives;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Setting;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Features;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyTree;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The CONFIG command and its subcommands. */
public final class ConfigCommands implements Feature {
    private final Config config;
    private final ServerSettings serverSettings;
    private final Optional<Path> configFile;
    private final Features features;

    public ConfigCommands(Config config, ServerSettings serverSettings, Optional<Path> configFile, Features features) {
        this.config = config;
        this.serverSettings = serverSettings;
        this.configFile = configFile;
        this.features = features;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        Flag[] flags = {Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE};
        String[] everywhere = {"request_policy:all_nodes", "response_policy:all_succeeded"};
        group.container("config", "2.0.0", "Reads and changes directives.");
        group.add("config|get", -3, this::get)
                .flags(flags)
                .doc("2.0.0", "Gives the directives that match.", "parameter ...");
        group.add("config|set", -4, this::set)
                .flags(flags)
                .tips(everywhere)
                .doc("2.0.0", "Changes directives, all of them or none.", "(parameter value) ...");
        group.add("config|rewrite", 2, this::rewrite)
                .flags(flags)
                .tips(everywhere)
                .doc("2.8.0", "Writes the current directives to the config file.", "");
        group.add("config|resetstat", 2, this::resetstat)
                .flags(flags)
                .tips(everywhere)
                .doc("2.0.0", "Resets the counters of INFO.", "");
    }

    private void get(Call call) {
        Map<String, String> found = new TreeMap<>();
        for (String pattern : call.texts(2)) {
            config.settings().forEach((name, setting) -> {
                if (setting.is(Setting.Trait.HIDDEN)
                        ? pattern.equalsIgnoreCase(name)
                        : Glob.matches(Text.lowerCase(pattern), name)) {
                    found.put(name, setting.text());
                }
            });
        }
        ReplyTree.write(call.reply(), found);
    }

    private void set(Call call) {

        // The value of an unknown directive is redacted too, because its name may be a misspelling of a secret's.
        for (int i = 2; i + 1 < call.count(); i += 2) {
            if (config.find(call.text(i))
                    .map(setting -> setting.is(Setting.Trait.SECRET))
                    .orElse(true)) {
                call.redact(i + 1);
            }
        }
        if (call.count() % 2 != 0) {
            throw ErrorReply.syntax();
        }
        try {
            config.change(checkedChanges(call));
        } catch (Config.RefusedException e) {
            throw ErrorReply.err(Objects.requireNonNull(e.getMessage()));
        }
        call.reply().ok();
    }

    private Map<String, String> checkedChanges(Call call) throws Config.RefusedException {
        Map<String, String> changes = new LinkedHashMap<>();
        Set<Setting<?>> seen = new HashSet<>();
        for (int i = 2; i < call.count(); i += 2) {
            String name = call.text(i);
            Optional<String> foreign = ForeignDirectives.whyNotServed(Text.lowerCase(name));
            if (foreign.isPresent()) {
                throw new Config.RefusedException(name, foreign.get());
            }
            Setting<?> setting = config.find(name)
                    .orElseThrow(() ->
                            ErrorReply.err("Unknown option or number of arguments for CONFIG SET - '" + name + "'"));
            if (setting.is(Setting.Trait.STARTUP_ONLY)) {
                throw new Config.RefusedException(name, whyNotAtOnce(setting, call.text(i + 1)));
            }
            if (setting.is(Setting.Trait.PROTECTED)
                    && !serverSettings.protectedConfigs.get().allows(call.client())) {
                throw new Config.RefusedException(name, "can't set protected config");
            }
            if (!seen.add(setting)) {
                throw new Config.RefusedException(name, "duplicate parameter");
            }
            changes.put(name, call.text(i + 1));
        }
        return changes;
    }

    private void rewrite(Call call) {
        Path file = configFile.orElseThrow(() -> ErrorReply.err("The server is running without a config file"));

        String errorPrefix = "Rewriting config file: ";
        ConfigRewriter.obstacle(config).ifPresent(obstacle -> {
            throw ErrorReply.err(errorPrefix + obstacle);
        });
        ConfigRewriter rewriter = new ConfigRewriter(config);
        call.offload("config", () -> rewriter.rewrite(file), errorPrefix);
    }

    private void resetstat(Call call) {
        features.resetStatistics();
        call.reply().ok();
    }

    /** An invalid value is named as such, so that a tool does not put it into the file for the next start. */
    private static String whyNotAtOnce(Setting<?> setting, String text) {
        try {
            setting.check(text);
            return "can't set immutable config";
        } catch (InvalidValueException e) {
            return Objects.requireNonNull(e.getMessage());
        }
    }
}
