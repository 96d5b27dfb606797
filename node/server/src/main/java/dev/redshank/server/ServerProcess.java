package dev.redshank.server;

import dev.redshank.config.StartupException;
import dev.redshank.config.Version;
import dev.redshank.feature.admin.Shutdown;
import dev.redshank.log.StackTraces;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.CheckingAllocator;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.os.Signals;
import dev.redshank.platform.Clock;
import dev.redshank.platform.EventLoop;
import dev.redshank.server.net.NettyHttpServers;
import dev.redshank.server.net.NettyLoop;
import dev.redshank.server.net.NettyNetwork;
import dev.redshank.server.net.Transport;
import dev.redshank.server.os.CompilerPriority;
import dev.redshank.server.os.LocalOperatingSystem;
import dev.redshank.server.os.LogWriter;
import dev.redshank.server.os.PidFile;
import dev.redshank.server.os.Supervisor;
import dev.redshank.server.tls.TlsManager;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.Set;

/** One run of a node in this process, from start-up to exit. The thread that runs it becomes the data thread. */
final class ServerProcess {

    private final Settings settings;
    private final LogWriter log;
    private final NettyLoop loop;
    private final NettyNetwork network;
    private final Allocator allocator;
    private final Node node;
    /**
     * Whether start-up may load data. A load ends sooner with the JIT at full priority, and everything else sooner
     * without.
     */
    private final boolean mayLoad;

    ServerProcess(Settings settings, Optional<Path> configFile) {
        this.settings = settings;
        this.log = LogWriter.open(settings.server);
        this.mayLoad = settings.persistence.mayHaveDataToLoad();
        if (!mayLoad) {
            CompilerPriority.lower(log);
        }
        Clock clock = Clock.system();
        Transport transport = Transport.best();
        this.loop = new NettyLoop(transport, clock);
        this.network = new NettyNetwork(
                transport, loop, settings.server, new TlsManager(settings.config, settings.server, loop, log), log);
        this.allocator = Boolean.getBoolean("redshank.checkMemory") ? new CheckingAllocator() : new SlabAllocator();
        this.node = new Node(new Environment(
                settings,
                configFile,
                log,
                clock,
                loop,
                network,
                new NettyHttpServers(transport),
                new LocalOperatingSystem(),
                allocator,
                new SecureRandom()));
    }

    /** Returns the exit status. */
    int run(Set<String> ignoredDirectives) {
        log.notice("Redshank " + Version.REDSHANK + " is starting, on Java " + Runtime.version() + " and "
                + network.name() + ", PID: " + ProcessHandle.current().pid());
        if (!ignoredDirectives.isEmpty()) {
            log.warning("These directives mean nothing here and are ignored: " + String.join(", ", ignoredDirectives));
        }
        log.showRole(node::isReplica);
        try (log;
                ClientListeners listeners = new ClientListeners(settings.server, node::accept, log, network);
                PidFile _ = PidFile.write(settings.server, log)) {
            return serve(listeners);
        }
    }

    private int serve(ClientListeners listeners) {
        Supervisor supervisor = new Supervisor(settings.server.supervision(), log);
        try {
            loop.serve(node);
            network.start();
            node.start();
            listeners.open();
            Signals.handle("TERM", () -> loop.post(() -> stopOn("SIGTERM", settings.shutdown.onSigterm.get())));
            Signals.handle("INT", () -> loop.post(() -> stopOn("SIGINT", settings.shutdown.onSigint.get())));
            // As for Redis, losing the terminal is no reason to stop.
            Signals.handle("HUP", () -> {});
            log.notice("Server initialized");
            supervisor.tell("STATUS=Loading the data");
            node.load();
            if (mayLoad) {
                CompilerPriority.lower(log);
            }
            log.notice("Ready to accept connections on port " + settings.server.clientPort(false));

            supervisor.ready();
            loop.run();
        } catch (EventLoop.Stopped _) {
            supervisor.tell("STOPPING=1");
            log.notice("Stopped");
        } catch (StartupException e) {
            log.warningInFileOnly("Cannot start: " + e.getMessage());
            throw e;
        } catch (RuntimeException | Error e) {
            log.warning("Stopping because of a bug: " + StackTraces.describe(e));
            return 1;
        }
        int status = node.close();
        loop.finishOffloadedWork();
        checkMemory();
        return status;
    }

    private void stopOn(String signal, Set<Shutdown.Option> options) {
        log.notice("Received " + signal + ", shutting down");
        node.shutDown(options);
    }

    private void checkMemory() {
        if (allocator instanceof CheckingAllocator checking) {
            node.freeEverything();
            loop.finishOffloadedWork();
            checking.checkAllFreed();
            log.notice("Every allocation was freed");
        }
    }
}
