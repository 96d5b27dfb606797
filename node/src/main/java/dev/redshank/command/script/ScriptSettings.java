package dev.redshank.command.script;

import dev.redshank.config.Config;

/** The directives for scripts. */
public final class ScriptSettings {
    public ScriptSettings(Config config) {}
}
