package dev.redshank.feature.acl;

import dev.redshank.config.Config;
import dev.redshank.config.RepeatedDirective;
import dev.redshank.config.Setting;

/** The directives for authentication and ACLs. */
public final class AccessSettings {
    /** The channels that a new user starts with. */
    enum ChannelDefault {
        ALLCHANNELS,
        RESETCHANNELS
    }

    public final Setting<String> requirePass;
    final Setting<String> file;
    final Setting<ChannelDefault> channelDefault;
    final Setting<Long> maxLogEntries;
    final RepeatedDirective users;

    public AccessSettings(Config config) {
        requirePass = config.string("requirepass", "").with(Setting.Trait.SECRET);
        file = config.string("aclfile", "").with(Setting.Trait.STARTUP_ONLY);
        channelDefault = config.choice("acl-pubsub-default", ChannelDefault.RESETCHANNELS);
        maxLogEntries = config.number("acllog-max-len", 128, 0, Long.MAX_VALUE);
        users = config.repeated("user");
    }
}
