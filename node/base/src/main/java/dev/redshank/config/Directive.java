package dev.redshank.config;

import dev.redshank.memory.Text;
import dev.redshank.resp.QuotedWords;
import java.util.List;

/** One line of configuration. The origin names its file and line, or the command line. */
public record Directive(String origin, String name, List<String> arguments) {
    /** Whether it is a {@code user} line for the user of this name. */
    boolean declaresUser(String user) {
        return name.equals("user")
                && !arguments.isEmpty()
                && arguments.getFirst().equals(user);
    }

    /** Names the directive but not its arguments, which may be secret. */
    public StartupException refuse(String cause) {
        return new StartupException(origin + ": " + QuotedWords.quoteIfNeeded(Text.truncate(name, 64)) + ": " + cause);
    }
}
