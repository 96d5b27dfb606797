package dev.redshank.config;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Directives of Redis and Valkey that Redshank does not have. None is ever accepted in silence. */
public final class ForeignDirectives {
    /** They tune jemalloc, fork, threads, C structures or diagnostics. A file may hold any value; the log names them. */
    private static final Set<String> MEANINGLESS = Set.copyOf(Values.words("""
            active-defrag-cycle-us active-defrag-max-scan-fields \
            jemalloc-bg-thread activerehashing dynamic-hz disable-thp ignore-warnings \
            oom-score-adj oom-score-adj-values io-threads io-threads-do-reads events-per-io-thread \
            prefetch-batch-max-size server_cpulist bio_cpulist aof_rewrite_cpulist bgsave_cpulist server-cpulist \
            bio-cpulist aof-rewrite-cpulist bgsave-cpulist always-show-logo set-proc-title proc-title-template \
            crash-log-enabled crash-memcheck-enabled use-exit-on-panic sanitize-dump-payload \
            syslog-ident syslog-facility rdb-save-incremental-fsync aof-rewrite-incremental-fsync \
            max-new-connections-per-cycle max-new-tls-connections-per-cycle extended-redis-compatibility \
            dual-channel-replication-enabled hide-user-data-from-log rdb-version-check \
            enable-module-command enable-debug-assert lookahead key-memory-histograms replica-full-sync-buffer-limit \
            array-slice-size array-sparse-kmax array-sparse-kmin vset-force-single-threaded-execution \
            cluster-compatibility-sample-ratio cluster-slot-migration-handoff-max-lag-bytes \
            cluster-slot-migration-write-pause-timeout slot-migration-max-failover-repl-bytes \
            rdma-bind rdma-completion-vector rdma-rx-size loading-process-events-interval-bytes \
            list-max-ziplist-entries list-max-ziplist-value lua-replicate-commands \
            repl-diskless-load rdb-del-sync-files replica-lazy-flush slave-lazy-flush \
            cluster-slot-migration-log-max-len cluster-blacklist-ttl \
            tls-auto-reload-interval forkless-infrastructure-enabled forkless-policy \
            priority-preemptive-poll-interval-us hotkeys-sampling-percentage hotkeys-window-seconds"""));

    /** Features that are missing. Only the value that turns each one off is accepted. */
    private static final Map<String, String> OFF_VALUES = Values.words("""
            syslog-enabled=no log-format=legacy log-timestamp-format=legacy locale-collate= \
            socket-mark-id=0 unixsocketgroup= mptcp=no repl-mptcp=no rdma-port=0 \
            lua-enable-deprecated-api=no lua-enable-insecure-api=no lazyexpire-nested-arbitrary-keys=yes \
            aof-load-corrupt-tail-max-size=0 aof-disable-auto-gc=no repl-disable-tcp-nodelay=no \
            repl-compression=no repl-throttling-enabled=no cluster-replica-priority=0 maxmemory-scripts=0 \
            hotkeys-top-k=0 maxclients-reserved=0 priority-subnets= tls-alt-cert-file= tls-alt-key-file= \
            tls-dh-params-file= tls-auth-clients-user=off import-mode=no hash-seed= \
            cluster-config-save-behavior=sync \
            cluster-manual-failover-timeout=5000 cluster-announce-client-ipv4= cluster-announce-client-ipv6= \
            cluster-announce-client-port=0 cluster-announce-client-tls-port=0""").stream()
            .map(pair -> pair.split("=", 2))
            .collect(Collectors.toUnmodifiableMap(pair -> pair[0], pair -> pair[1]));

    private ForeignDirectives() {}

    /** Whether leaving this directive out changes nothing that its writer could rely on. */
    static boolean isHarmless(String name, String value) {
        return MEANINGLESS.contains(name) || value.equalsIgnoreCase(OFF_VALUES.get(name));
    }

    /** The reason to give for a directive that Redis or Valkey has and this node lacks. */
    public static Optional<String> whyNotServed(String name) {
        if (MEANINGLESS.contains(name)) {
            return Optional.of("it tunes a part of Redis that Redshank does not have");
        }
        boolean known = OFF_VALUES.containsKey(name) || name.equals("loadmodule");
        return known ? Optional.of("Redshank does not implement it") : Optional.empty();
    }
}
