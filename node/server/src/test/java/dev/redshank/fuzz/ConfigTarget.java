package dev.redshank.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.config.CommandLine;
import dev.redshank.config.Config;
import dev.redshank.config.ConfigLoader;
import dev.redshank.config.ConfigText;
import dev.redshank.config.Directive;
import dev.redshank.config.Setting;
import dev.redshank.config.StartupException;
import dev.redshank.config.WorkingDirectory;
import dev.redshank.resp.QuotedWords;
import dev.redshank.server.Settings;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A config file. Every value that is accepted must read back from the text that CONFIG GET gives for it. */
final class ConfigTarget implements Target {
    @Override
    public void accept(byte[] input) throws Config.RefusedException {
        Settings settings = new Settings(Path.of("").toAbsolutePath());
        try {
            List<Directive> directives = ConfigText.parse("input", input).stream()
                    // These two would look at this machine's files.
                    .filter(directive -> !Set.of("include", "dir").contains(directive.name()))
                    .toList();
            new ConfigLoader(settings.config, new WorkingDirectory(new Config(), Path.of("")))
                    .load(new CommandLine(Optional.empty(), false, directives), InputStream.nullInputStream());
        } catch (StartupException refusal) {
            assertThat(refusal).hasMessageStartingWith("input, line ");
            return;
        }
        for (Setting<?> setting : settings.config.settings().values()) {
            if (!setting.isDefault()) {
                String text = setting.text();
                settings.config.change(Map.of(setting.name(), text));
                assertThat(setting.text()).isEqualTo(text);
            }
        }
    }

    @Override
    public List<byte[]> seeds() {
        return new Settings(Path.of("").toAbsolutePath())
                .config.settings().entrySet().stream()
                        .map(setting -> setting.getKey() + " "
                                + QuotedWords.quote(setting.getValue().text()) + "\r\n")
                        .map(line -> line.getBytes(ISO_8859_1))
                        .toList();
    }
}
