package dev.redshank.cluster.core;

import dev.redshank.log.Log;
import java.util.random.RandomGenerator;

/** Everything that the protocol takes from the world outside it. */
public record ProtocolEnvironment(
        ProtocolSettings settings, ClusterClock clock, RandomGenerator random, LocalData data, Log log) {}
