package dev.redshank.server;

import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import java.nio.file.Path;
import java.util.Optional;

/** What a node is given by the process that runs it. */
public record Environment(
        Settings settings,
        Optional<Path> configFile,
        Log log,
        Clock clock,
        Loop loop,
        Network network,
        Allocator allocator) {}
