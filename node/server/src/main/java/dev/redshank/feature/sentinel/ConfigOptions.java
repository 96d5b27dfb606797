package dev.redshank.feature.sentinel;

import dev.redshank.config.Config;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import dev.redshank.sentinel.SentinelAdmin;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What SENTINEL CONFIG reads and changes: the options of the whole sentinel, and the process's log level. */
final class ConfigOptions {
    private static final String LOG_LEVEL = "loglevel";

    private final ProcessHost host;
    private final Config config;

    ConfigOptions(ProcessHost host, Config config) {
        this.host = host;
        this.config = config;
    }

    Map<String, String> matching(List<String> patterns) {
        Map<String, String> all = host.sentinel().reports().options();
        all.put(LOG_LEVEL, logLevel());
        Map<String, String> found = new LinkedHashMap<>();
        for (String pattern : patterns) {
            all.forEach((name, value) -> {
                if (Glob.matches(Text.lowerCase(pattern), name)) {
                    found.put(name, value);
                }
            });
        }
        return found;
    }

    /** Takes names, each followed by its value, and makes all of the changes or none. */
    void change(List<String> words) {
        Map<String, String> changes = new LinkedHashMap<>();
        for (int i = 0; i < words.size(); i += 2) {
            String name = Text.truncate(words.get(i), 128);
            if (i + 1 == words.size()) {
                throw ErrorReply.err("Missing argument '" + name + "' value");
            }
            if (changes.put(Text.lowerCase(name), words.get(i + 1)) != null) {
                throw ErrorReply.err("Duplicate argument '" + name + "' to SENTINEL CONFIG SET");
            }
        }
        String levelBefore = logLevel();
        setLogLevel(changes.getOrDefault(LOG_LEVEL, levelBefore));
        changes.remove(LOG_LEVEL);
        try {
            host.sentinel().admin().configure(changes);
        } catch (ErrorReply refusal) {
            setLogLevel(levelBefore);
            throw refusal;
        }
    }

    private String logLevel() {
        return config.find(LOG_LEVEL).orElseThrow().text();
    }

    private void setLogLevel(String level) {
        try {
            config.change(Map.of(LOG_LEVEL, level));
        } catch (Config.RefusedException _) {
            throw SentinelAdmin.invalidValue(LOG_LEVEL, level);
        }
    }
}
