package dev.redshank.feature.admin;

import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.ClientIdentity;
import dev.redshank.engine.Command;
import dev.redshank.engine.Connection;
import dev.redshank.engine.Transaction;
import dev.redshank.engine.Watches;
import dev.redshank.feature.acl.AccessState;
import dev.redshank.feature.pubsub.Subscriptions;
import dev.redshank.feature.tracking.TrackingState;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Text;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;

/** A client's line in CLIENT LIST. */
public final class ClientDescription {
    private final Watches watches;
    private final Clock clock;

    public ClientDescription(Watches watches, Clock clock) {
        this.watches = watches;
        this.clock = clock;
    }

    public String of(Client client) {
        Connection connection = client.connection();
        ClientIdentity identity = client.identity();
        Transaction transaction = client.transaction();
        Command last = client.lastCommand();
        long now = clock.elapsedMs();
        long unsent = connection == null ? 0 : connection.link().unsentBytes();
        Buffer replies = client.reply().buffer();
        return "id=" + client.id()
                + " addr=" + client.remoteAddress()
                + " laddr=" + client.localAddress()
                + " fd=" + (connection == null ? -1 : connection.link().descriptor())
                + " name=" + identity.get(ClientIdentity.Label.NAME)
                + " age=" + (now - identity.createdMs) / 1000
                + " idle=" + (now - identity.lastActiveMs) / 1000
                + " flags=" + flags(client)
                + " db=" + client.database().index()
                + " sub=" + Subscriptions.of(client).channelCount()
                + " psub=" + Subscriptions.of(client).patternCount()
                + " ssub=" + Subscriptions.of(client).shardChannelCount()
                + " multi=" + (transaction.isOpen() ? transaction.size() : -1)
                + " watch=" + watches.countOf(client) + " qbuf=" + (connection == null ? 0 : connection.inputBytes())
                + " qbuf-free=" + (connection == null ? 0 : connection.spareInputBytes())
                // Arguments are parsed in place, so they take no memory of their own.
                + " argv-mem=0"
                + " multi-mem=" + transaction.bytes()
                + " rbs=" + replies.capacity()
                + " rbp=" + replies.length()
                + " obl=" + replies.length()
                + " oll=" + (unsent > 0 ? 1 : 0)
                + " omem=" + unsent
                + " tot-mem=" + (connection == null ? 0 : connection.memoryBytes())
                + " events=" + (unsent > 0 ? "rw" : "r")
                + " cmd=" + (last == null ? "NULL" : last.name())
                + " user=" + AccessState.userName(client)
                + " redir=" + TrackingState.of(client).redirectionId()
                + " resp=" + ConnectionCommands.protocolOf(client)
                + " lib-name=" + identity.get(ClientIdentity.Label.LIBRARY_NAME)
                + " lib-ver=" + identity.get(ClientIdentity.Label.LIBRARY_VERSION)
                + " capa=" + capabilities(client)
                + " tot-net-in=" + (connection == null ? 0 : connection.receivedBytes())
                + " tot-net-out=" + (connection == null ? 0 : connection.sentBytes())
                + " tot-cmds=" + identity.commands;
    }

    /** The class that CLIENT LIST TYPE and CLIENT KILL TYPE select by. */
    static String type(Client client) {
        return switch (client.role()) {
            case PRIMARY -> "master";
            case REPLICA -> "replica";
            default -> client.isSubscribed() ? "pubsub" : "normal";
        };
    }

    static String parseType(String text) {
        return switch (Text.lowerCase(text)) {
            case "normal", "pubsub", "master", "replica" -> Text.lowerCase(text);
            case "slave" -> "replica";
            case "primary" -> "master";
            default -> throw ErrorReply.err("Unknown client type '" + text + "'");
        };
    }

    static String capabilities(Client client) {
        return letter(client.has(ClientFlag.FOLLOWS_REDIRECTS), "r");
    }

    String flags(Client client) {
        String flags = letter(client.has(ClientFlag.MONITOR), "O")
                + letter(client.role() == Client.Role.REPLICA, "S")
                + letter(client.role() == Client.Role.PRIMARY, "M")
                + letter(client.isSubscribed(), "P")
                + letter(client.transaction().isOpen(), "x")
                + letter(client.suspension() != null || client.has(ClientFlag.POSTPONED), "b")
                + TrackingState.of(client).flagLetters()
                + letter(watches.isInvalidated(client), "d")
                + letter(client.has(ClientFlag.CLOSE_AFTER_REPLY), "c")
                + letter(client.localAddress().isUnixSocket(), "U")
                + letter(client.has(ClientFlag.READONLY), "r")
                + letter(client.has(ClientFlag.NO_EVICT), "e")
                + letter(client.has(ClientFlag.NO_TOUCH), "T")
                + letter(client.has(ClientFlag.IMPORT_SOURCE), "I");
        return flags.isEmpty() ? "N" : flags;
    }

    private static String letter(boolean applies, String letter) {
        return applies ? letter : "";
    }
}
