package dev.redshank.server;

import dev.redshank.feature.metrics.HttpServers;
import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.platform.Network;
import dev.redshank.platform.OperatingSystem;
import java.nio.file.Path;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * What a node is given by the process, or the test, that runs it. Files come through the file system of the settings'
 * working directory.
 *
 * @param secureRandom also makes ids, passwords and challenges, so in production it must be unpredictable
 */
record Environment(
        Settings settings,
        Optional<Path> configFile,
        Log log,
        Clock clock,
        Loop loop,
        Network network,
        HttpServers http,
        OperatingSystem system,
        Allocator allocator,
        RandomGenerator secureRandom) {
    /** A quick generator for sampling and jitter. */
    RandomGenerator newFastRandom() {
        return new SplittableRandom(secureRandom.nextLong());
    }
}
