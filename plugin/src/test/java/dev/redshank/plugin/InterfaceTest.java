package dev.redshank.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Nothing that 0.2.3 offered may go. Additions need no change here. */
class InterfaceTest {
    @Test
    void eachCommandHasItsFlags() throws IOException {
        List<String> flags = new ArrayList<>();
        new CommandLine(Main.class)
                .getSubcommands()
                .forEach((name, command) ->
                        command.getCommandSpec().optionsMap().keySet().forEach(flag -> flags.add(name + " " + flag)));
        assertThat(flags).containsAll(Files.readAllLines(Path.of("src/test/resources/interface/0.2.3/flags.txt")));
    }
}
