package dev.redshank.feature.persistence;

import static dev.redshank.config.Setting.Trait.CUMULATIVE;
import static dev.redshank.config.Setting.Trait.PROTECTED;
import static dev.redshank.config.Setting.Trait.STARTUP_ONLY;
import static dev.redshank.config.Setting.Trait.WORDS;

import dev.redshank.config.Config;
import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Setting;
import dev.redshank.config.Syntax;
import dev.redshank.config.Values;
import dev.redshank.config.WorkingDirectory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The directives for files. */
public final class PersistenceSettings {
    /** Save once this many seconds have passed with at least this many changes. */
    public record SaveRule(long seconds, long changes) {}

    /** Chooses the RDB format for hash fields that expire, since Redis and Valkey each read only their own. */
    public enum Dialect {
        /** The format of the server that the loaded data came from. */
        AUTO,
        REDIS,
        VALKEY
    }

    public final WorkingDirectory directory;
    public final Setting<String> dbFileName;
    public final Setting<List<SaveRule>> saveRules;
    public final Setting<Boolean> stopWritesOnSaveError;
    public final Setting<Boolean> compression;
    public final Setting<Boolean> checksum;
    public final Setting<Dialect> dialect;
    public final AofSettings aof;

    public PersistenceSettings(Config config, WorkingDirectory directory) {
        this.directory = directory;
        dbFileName = config.string("dbfilename", "dump.rdb", Values::fileName).with(PROTECTED);
        saveRules = config.define(
                        "save",
                        parseRules("3600 1 300 100 60 10000"),
                        Syntax.of(PersistenceSettings::parseRules, PersistenceSettings::formatRules))
                .with(WORDS, CUMULATIVE);
        stopWritesOnSaveError = config.bool("stop-writes-on-bgsave-error", true);
        compression = config.bool("rdbcompression", true);
        checksum = config.bool("rdbchecksum", true).with(STARTUP_ONLY);
        dialect = config.choice("rdb-dialect", Dialect.AUTO);
        aof = new AofSettings(config);
    }

    /** Whether start-up may find an AOF or an RDB file. */
    public boolean mayHaveDataToLoad() {
        return aof.enabled.get() || Files.exists(rdbFile());
    }

    public Path rdbFile() {
        return directory.resolve(dbFileName.get());
    }

    private static List<SaveRule> parseRules(String text) {
        List<String> words = Values.words(text);
        if (words.size() % 2 != 0 || !words.stream().allMatch(word -> word.matches("\\d{1,15}"))) {
            throw new InvalidValueException("Invalid save parameters");
        }
        return IntStream.range(0, words.size() / 2)
                .mapToObj(i -> new SaveRule(
                        Values.number(words.get(2 * i), 1, Long.MAX_VALUE), Long.parseLong(words.get(2 * i + 1))))
                // After CONFIG REWRITE, a rule from the command line is in the file too.
                .distinct()
                .toList();
    }

    private static String formatRules(List<SaveRule> rules) {
        return rules.stream().map(rule -> rule.seconds() + " " + rule.changes()).collect(Collectors.joining(" "));
    }
}
