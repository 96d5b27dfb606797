package dev.redshank.command.access;

import dev.redshank.config.Config;
import dev.redshank.config.Setting;

/** The directives for authentication. */
public final class AccessSettings {
    public final Setting<String> requirePass;

    public AccessSettings(Config config) {
        requirePass = config.string("requirepass", "").with(Setting.Trait.SECRET);
    }
}
