package dev.redshank.feature.admin;

import dev.redshank.config.Values;
import dev.redshank.config.Version;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.ServerSettings;
import dev.redshank.feature.replication.RandomId;
import dev.redshank.memory.Text;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Network;
import dev.redshank.platform.OperatingSystem;
import dev.redshank.store.Keyspace;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;

/** The sections of INFO that describe the process: server, CPU and cluster. */
public final class ServerSection implements Feature {
    private final OperatingSystem system;
    private final ServerSettings serverSettings;
    private final Optional<Path> configFile;
    private final Keyspace keyspace;
    private final Clock clock;
    private final Network network;
    private final String runId;
    private final long startMs;

    public ServerSection(
            RandomGenerator random,
            OperatingSystem system,
            ServerSettings serverSettings,
            Optional<Path> configFile,
            Keyspace keyspace,
            Clock clock,
            Network network) {
        this.system = system;
        this.serverSettings = serverSettings;
        this.configFile = configFile;
        this.keyspace = keyspace;
        this.clock = clock;
        this.network = network;
        this.runId = RandomId.next(random);
        this.startMs = clock.elapsedMs();
    }

    @Override
    public void describe(Info info) {
        if (info.wants(Info.Section.SERVER)) {
            describeServer(info.in(Info.Section.SERVER));
        }
        if (info.wants(Info.Section.CPU)) {
            describeCpu(info, "", system.processCpu());
            // The node never forks.
            describeCpu(info, "_children", new OperatingSystem.CpuTime(0, 0));
            describeCpu(info, "_main_thread", system.threadCpu());
        }
        info.add(Info.Section.CLUSTER, "cluster_enabled", serverSettings.isCluster());
    }

    private void describeServer(BiConsumer<String, Object> field) {

        long uptimeSeconds = (clock.elapsedMs() - startMs) / 1000;
        field.accept("redis_version", Version.REDIS);
        field.accept("redshank_version", Version.REDSHANK);
        field.accept("server_name", "redshank");
        field.accept("redis_mode", serverSettings.mode());
        field.accept(
                "os",
                System.getProperty("os.name") + " " + System.getProperty("os.version") + " "
                        + System.getProperty("os.arch"));
        field.accept("arch_bits", 64);
        field.accept("multiplexing_api", network.name());
        field.accept("java_version", Runtime.version());
        field.accept("process_id", system.processId());
        field.accept("process_supervised", Values.nameOf(serverSettings.supervision()));
        field.accept("run_id", runId);
        field.accept("tcp_port", serverSettings.clientPort(false));
        network.describeTls(field, clock.unixSeconds());
        field.accept("server_time_usec", clock.unixMicros());
        field.accept("uptime_in_seconds", uptimeSeconds);
        field.accept("uptime_in_days", uptimeSeconds / 86_400);
        field.accept("hz", serverSettings.hz.get());
        field.accept("configured_hz", serverSettings.hz.get());
        field.accept("lru_clock", keyspace.accessClock().seconds());
        field.accept("io_threads_active", 0);
        field.accept("availability_zone", serverSettings.availabilityZone.get());
        field.accept(
                "config_file",
                configFile.map(file -> Text.fromUnicode(file.toString())).orElse(""));
    }

    private static void describeCpu(Info info, String suffix, OperatingSystem.CpuTime seconds) {
        info.add(Info.Section.CPU, "used_cpu_sys" + suffix, String.format(Locale.ROOT, "%.6f", seconds.system()));
        info.add(Info.Section.CPU, "used_cpu_user" + suffix, String.format(Locale.ROOT, "%.6f", seconds.user()));
    }
}
