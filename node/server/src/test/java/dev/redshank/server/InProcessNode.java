package dev.redshank.server;

import dev.redshank.config.CommandLine;
import dev.redshank.engine.CommandTable;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.metrics.HttpServers;
import dev.redshank.feature.replication.Commits;
import dev.redshank.feature.replication.ReadLease;
import dev.redshank.feature.replication.Replication;
import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.platform.Clock;
import dev.redshank.platform.EventLoop;
import dev.redshank.platform.Network;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.store.Keyspace;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.random.RandomGenerator;

/** Opens {@link Node}, which only this package may name, to the rig. */
public final class InProcessNode {
    private final Node node;
    private final ClientListeners listeners;

    /** Throws {@link dev.redshank.config.StartupException} for a bad configuration. */
    public InProcessNode(
            CommandLine commandLine,
            Path directory,
            Log log,
            Clock clock,
            EventLoop loop,
            Network network,
            HttpServers http,
            OperatingSystem system,
            Allocator allocator,
            RandomGenerator random) {
        Settings settings = new Settings(directory);
        settings.load(commandLine, InputStream.nullInputStream());
        node = new Node(new Environment(
                settings, commandLine.file(), log, clock, loop, network, http, system, allocator, random));
        listeners = new ClientListeners(settings.server, node::accept, log, network);
        loop.serve(node);
    }

    public void startAndLoad() {
        node.start();
        listeners.open();
        node.load();
    }

    public Keyspace keyspace() {
        return node.engine.keyspace;
    }

    public CommandTable commands() {
        return node.engine.commands;
    }

    public Replication replication() {
        return node.repl.replication;
    }

    public Commits commits() {
        return node.repl.commits;
    }

    public ReadLease readLease() {
        return node.repl.readLease;
    }

    public ClusterMode cluster() {
        return node.cluster.mode;
    }

    /** Returns the exit status. */
    public int close() {
        listeners.close();
        return node.close();
    }

    public void freeEverything() {
        node.freeEverything();
    }
}
