package dev.redshank.feature.admin;

import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Suspensions;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;

/** The engine's fields in the clients section of INFO. */
public final class ClientsSection implements Feature {
    private final ServerSettings serverSettings;
    private final Clients clients;
    private final Pauses pauses;
    private final Suspensions suspensions;
    private final BlockedOnKeys blockedOnKeys;

    public ClientsSection(
            ServerSettings serverSettings,
            Clients clients,
            Pauses pauses,
            Suspensions suspensions,
            BlockedOnKeys blockedOnKeys) {
        this.serverSettings = serverSettings;
        this.clients = clients;
        this.pauses = pauses;
        this.suspensions = suspensions;
        this.blockedOnKeys = blockedOnKeys;
    }

    @Override
    public void describe(Info info) {
        if (info.wants(Info.Section.CLIENTS)) {
            describeClients(info.in(Info.Section.CLIENTS));
        }
    }

    private void describeClients(BiConsumer<String, Object> field) {
        List<Client> open = clients.all().stream()
                .filter(client -> !client.has(ClientFlag.CLOSED))
                .toList();
        List<Connection> connections = open.stream()
                .map(client -> Objects.requireNonNull(client.connection()))
                .toList();
        field.accept(
                "connected_clients",
                open.stream()
                        .filter(client -> client.role() != Client.Role.REPLICA)
                        .count());
        field.accept("maxclients", serverSettings.maxClients.get());
        field.accept(
                "client_recent_max_input_buffer",
                connections.stream().mapToLong(Connection::inputBytes).max().orElse(0));
        field.accept(
                "client_recent_max_output_buffer",
                connections.stream().mapToLong(Connection::outputBytes).max().orElse(0));
        field.accept("blocked_clients", suspensions.count() + pauses.postponedCount());
        field.accept("clients_in_timeout_table", suspensions.countWithDeadline());
        field.accept("total_blocking_keys", blockedOnKeys.keyCount());
        field.accept("total_blocking_keys_on_nokey", blockedOnKeys.keyCountWithoutValue());
        field.accept(
                "paused_reason",
                pauses.reasons().stream()
                        .map(ClientsSection::nameOf)
                        .findFirst()
                        .orElse("none"));
        field.accept(
                "paused_actions",
                pauses.reasons().contains(Pauses.Reason.CLIENT_PAUSE_ALL)
                        ? "all"
                        : pauses.writesArePaused() ? "write" : "none");
    }

    private static String nameOf(Pauses.Reason reason) {
        return switch (reason) {
            case CLIENT_PAUSE_WRITE, CLIENT_PAUSE_ALL -> "client_pause";
            case FAILOVER, CLUSTER -> "failover_in_progress";
            case SHUTDOWN -> "shutdown_in_progress";
            case RELOAD -> "reload_in_progress";
        };
    }
}
