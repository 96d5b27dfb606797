package dev.redshank.feature.metrics;

import java.util.List;
import java.util.Map;

/** A metric whose value is one field of INFO or CLUSTER INFO. It is left out while the node has no such field. */
record FieldMetric(String field, String name, String help) {
    static final List<FieldMetric> ALL = List.of(
            of("uptime_in_seconds", "uptime_seconds", "Time since the node started."),
            of("used_memory", "memory_used_bytes", "Memory that holds data and buffers, which maxmemory limits."),
            of("maxmemory", "memory_max_bytes", "The maxmemory directive; 0 is no limit."),
            of("allocator_resident", "memory_reserved_bytes", "Memory that the allocator holds, used or not."),
            of("used_memory_rss", "memory_resident_bytes", "Resident memory of the process, the JVM included."),
            of("used_memory_jvm_heap", "memory_jvm_heap_bytes", "JVM heap in use."),
            of("connected_clients", "clients_connected", "Open client connections."),
            of("blocked_clients", "clients_blocked", "Clients that wait in a blocking command or a pause."),
            of("maxclients", "clients_max", "The maxclients directive."),
            of("evicted_clients", "clients_evicted_total", "Clients closed by maxmemory-clients."),
            of("total_connections_received", "connections_accepted_total", "Client connections accepted."),
            of("rejected_connections", "connections_rejected_total", "Client connections refused."),
            of("acl_access_denied_auth", "authentication_failures_total", "Failed attempts to authenticate."),
            of("total_net_input_bytes", "network_received_bytes_total", "Bytes read from clients."),
            of("total_net_output_bytes", "network_sent_bytes_total", "Bytes written to clients."),
            of("keyspace_hits", "keyspace_hits_total", "Reads that found their key."),
            of("keyspace_misses", "keyspace_misses_total", "Reads that did not find their key."),
            of("expired_keys", "keys_expired_total", "Keys deleted because their time was up."),
            of("evicted_keys", "keys_evicted_total", "Keys deleted to stay within maxmemory."),
            of("rdb_changes_since_last_save", "rdb_unsaved_changes", "Changes since the last snapshot file."),
            of("rdb_bgsave_in_progress", "rdb_saving", "Whether a snapshot file is being written."),
            of("rdb_last_bgsave_status", "rdb_last_save_ok", "Whether the last save succeeded."),
            of("rdb_last_save_time", "rdb_last_save_timestamp_seconds", "When the last save, or the start, was."),
            of("rdb_saves", "rdb_saves_total", "Snapshot files written."),
            of("aof_enabled", "aof_enabled", "Whether the append-only file is on."),
            of("aof_current_size", "aof_size_bytes", "Size of the append-only file."),
            of("aof_rewrite_in_progress", "aof_rewriting", "Whether the append-only file is being rewritten."),
            of("aof_last_write_status", "aof_last_write_ok", "Whether the last write to the AOF succeeded."),
            of("aof_last_bgrewrite_status", "aof_last_rewrite_ok", "Whether the last AOF rewrite succeeded."),
            of("master_repl_offset", "replication_offset_bytes", "Position in the replication stream."),
            of("connected_slaves", "replicas_connected", "Replicas attached to this node."),
            of("master_link_status", "replication_link_up", "Whether this replica follows its primary."),
            of("master_sync_in_progress", "replication_syncing", "Whether this replica is in a full sync."),
            of("sync_full", "replication_full_syncs_total", "Full syncs that replicas asked of this node."),
            of("sync_partial_ok", "replication_partial_syncs_total", "Replicas that resumed from the backlog."),
            of("total_net_repl_input_bytes", "replication_received_bytes_total", "Bytes read from the primary."),
            of("total_net_repl_output_bytes", "replication_sent_bytes_total", "Bytes written to replicas."),
            of(
                    "tls_server_cert_expires_at",
                    "tls_certificate_expiry_timestamp_seconds",
                    "When the certificate in use expires."),
            of(
                    "tls_ca_cert_expires_at",
                    "tls_ca_expiry_timestamp_seconds",
                    "When the first of the trusted CAs expires."),
            of(
                    "tls_last_reload_status",
                    "tls_last_reload_ok",
                    "Whether the TLS files could be used when they last changed."),
            of(
                    "cluster_slot_migrations_running",
                    "slot_migrations_running",
                    "Atomic slot moves that this node takes part in."),
            of(
                    "cluster_slot_migrations_succeeded",
                    "slot_migrations_succeeded_total",
                    "Atomic slot moves that succeeded."),
            of("cluster_slot_migrations_failed", "slot_migrations_failed_total", "Atomic slot moves that failed."),
            of("cluster_state", "cluster_ok", "Whether this node holds the cluster to be up."),
            of("cluster_known_nodes", "cluster_known_nodes", "Nodes that this node knows, itself included."),
            of("cluster_size", "cluster_shards", "Primaries that own slots."),
            of("cluster_current_epoch", "cluster_epoch", "The cluster's epoch, which rises with each election."),
            of("cluster_slots_assigned", "cluster_slots_assigned", "Slots that have an owner."),
            of("cluster_slots_pfail", "cluster_slots_suspected", "Slots whose owner does not answer this node."),
            of("cluster_slots_fail", "cluster_slots_failed", "Slots whose owner is agreed to be down."));

    private static FieldMetric of(String field, String name, String help) {
        return new FieldMetric(field, name, help);
    }

    void write(Map<String, String> fields, Exposition out) {
        String value = fields.get(field);
        if (value != null) {
            out.metric(name, help).sample(number(value));
        }
    }

    private static String number(String value) {
        return switch (value) {
            case "ok", "up" -> "1";
            case "err", "down", "fail" -> "0";
            default -> value;
        };
    }
}
