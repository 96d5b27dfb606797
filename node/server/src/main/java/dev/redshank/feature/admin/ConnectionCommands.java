package dev.redshank.feature.admin;

import dev.redshank.config.Version;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientIdentity;
import dev.redshank.engine.Clients;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.acl.AccessControl;
import dev.redshank.feature.cluster.ClusterMode;
import dev.redshank.feature.replication.Replication;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.resp.ReplyWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** PING, ECHO, HELLO, QUIT and RESET. */
public final class ConnectionCommands implements Feature {
    private final ServerSettings serverSettings;
    private final AccessControl access;
    private final ClusterMode cluster;
    private final Clients clients;
    private final Replication replication;

    public ConnectionCommands(
            ServerSettings serverSettings,
            AccessControl access,
            ClusterMode cluster,
            Clients clients,
            Replication replication) {
        this.serverSettings = serverSettings;
        this.access = access;
        this.cluster = cluster;
        this.clients = clients;
        this.replication = replication;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("connection", Category.CONNECTION);
        Flag[] always = {Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.FAST, Flag.NO_AUTH, Flag.ALLOW_BUSY};
        group.add("ping", -1, this::ping)
                .flags(Flag.FAST, Flag.ALLOW_SUBSCRIBED)
                .tips("request_policy:all_shards", "response_policy:all_succeeded")
                .doc("1.0.0", "Checks that the server answers.", "[message]");
        group.add("echo", 2, call -> call.reply().bulk(call.arg(1)))
                .flags(Flag.LOADING, Flag.STALE, Flag.FAST)
                .doc("1.0.0", "Returns its argument.", "message");
        group.add("hello", -1, this::hello)
                .flags(always)
                .doc(
                        "6.0.0",
                        "Chooses the protocol, and describes the server.",
                        "[protover:int [AUTH username password] [SETNAME clientname]]");
        group.add("quit", -1, ConnectionCommands::quit)
                .flags(always)
                .flags(Flag.UNQUEUED, Flag.ALLOW_SUBSCRIBED)
                .doc("1.0.0", "Closes the connection.", "");
        group.add("reset", 1, this::reset)
                .flags(always)
                .flags(Flag.UNQUEUED, Flag.ALLOW_SUBSCRIBED)
                .doc("6.2.0", "Puts the connection back as it was when it opened.", "");
    }

    private void ping(Call call) {
        if (call.count() > 2) {
            throw call.wrongArity();
        }
        if (call.count() == 2 && call.client().role() == Client.Role.PRIMARY) {
            cluster.primaryPinged(call.text(1));
        }
        ReplyWriter reply = call.reply();
        if (call.client().isSubscribed() && !reply.isResp3()) {
            reply.bulks(List.of("pong", call.count() == 2 ? call.text(1) : ""));
        } else if (call.count() == 2) {
            reply.bulk(call.arg(1));
        } else {
            reply.simple("PONG");
        }
    }

    private static void quit(Call call) {
        call.reply().ok();
        call.client().closeAfterReply();
    }

    private void reset(Call call) {
        if (call.client().role() != Client.Role.NORMAL) {
            throw ErrorReply.err("can only reset normal client connections");
        }
        clients.reset(call.client());
        call.reply().simple("RESET");
    }

    private void hello(Call call) {
        // Credentials are redacted before anything can fail, because the slow log records failed commands too.
        for (int i = 2; i + 2 < call.count(); i++) {
            if (call.is(i, "auth")) {
                call.redact(i + 1);
                call.redact(i + 2);
            }
        }
        long protocol = call.count() == 1
                ? protocolOf(call.client())
                : call.longArg(1, "Protocol version is not an integer or out of range");
        if (protocol != 2 && protocol != 3) {
            throw new ErrorReply("NOPROTO unsupported protocol version");
        }
        applyHelloOptions(call);
        call.reply().useResp3(protocol == 3);
        describeServer(call);
    }

    private void applyHelloOptions(Call call) {
        int userIndex = 0;
        String name = call.client().identity().get(ClientIdentity.Label.NAME);
        for (int i = 2; i < call.count(); i++) {
            if (call.is(i, "auth") && i + 2 < call.count()) {
                userIndex = i + 1;
                i += 2;
            } else if (call.is(i, "setname") && i + 1 < call.count()) {
                name = ClientCommands.checkedName(call.text(++i), "Client names");
            } else {
                throw ErrorReply.err("Syntax error in HELLO option '" + call.text(i) + "'");
            }
        }
        if (userIndex > 0) {
            access.authenticate(call, call.text(userIndex), call.text(userIndex + 1));
        }
        if (!access.isAuthenticated(call.client())) {
            throw new ErrorReply(
                    "NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO"
                            + " <proto> AUTH <user> <pass> option can be used to authenticate the client and select the RESP"
                            + " protocol version at the same time");
        }
        call.client().identity().set(ClientIdentity.Label.NAME, name);
    }

    static int protocolOf(Client client) {
        return client.reply().isResp3() ? 3 : 2;
    }

    private void describeServer(Call call) {
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("server", "redis");
        facts.put("version", Version.REDIS);
        facts.put("proto", protocolOf(call.client()));
        facts.put("id", call.client().id());
        facts.put("mode", serverSettings.mode());
        if (!serverSettings.isSentinel()) {
            facts.put("role", replication.isReplica() ? "replica" : "master");
        }
        facts.put("modules", List.of());
        if (!serverSettings.availabilityZone.get().isEmpty()) {
            facts.put("availability_zone", serverSettings.availabilityZone.get());
        }
        ReplyTree.write(call.reply(), facts);
    }
}
