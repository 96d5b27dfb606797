package dev.redshank.feature.pubsub;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** SUBSCRIBE, UNSUBSCRIBE and their forms for patterns and shard channels. */
final class SubscribeCommands {
    private final Topics topics;

    SubscribeCommands(Topics topics) {
        this.topics = topics;
    }

    void register(CommandGroup group) {
        subscribe(group, Kind.CHANNEL).doc("2.0.0", "Listens to channels.", "channel ...");
        subscribe(group, Kind.PATTERN).doc("2.0.0", "Listens to the channels that match patterns.", "pattern ...");
        subscribe(group, Kind.SHARD_CHANNEL)
                .keys(1, -1, 1, KeyUse.CHANNEL)
                .doc("7.0.0", "Listens to shard channels.", "shardchannel ...");
        unsubscribe(group, Kind.CHANNEL).doc("2.0.0", "Stops listening to channels.", "[channel ...]");
        unsubscribe(group, Kind.PATTERN).doc("2.0.0", "Stops listening to patterns.", "[pattern ...]");
        unsubscribe(group, Kind.SHARD_CHANNEL)
                .keys(1, -1, 1, KeyUse.CHANNEL)
                .doc("7.0.0", "Stops listening to shard channels.", "[shardchannel ...]");
    }

    /** Ends a subscription that the client did not ask to end, and tells it so. */
    void expel(Client client, Kind kind, String name) {
        topics.remove(client, kind, name);
        ReplyWriter out = client.pushes();
        start(out, kind.unsubscribe).bulk(name);
        out.integer(Subscriptions.of(client).countFor(kind));
    }

    private Command subscribe(CommandGroup group, Kind kind) {
        return withFlags(group.add(kind.subscribe, -2, call -> subscribe(call, kind)));
    }

    private Command unsubscribe(CommandGroup group, Kind kind) {
        return withFlags(group.add(kind.unsubscribe, -1, call -> unsubscribe(call, kind)));
    }

    private static Command withFlags(Command command) {
        return command.flags(Flag.PUBSUB, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.ALLOW_SUBSCRIBED);
    }

    private void subscribe(Call call, Kind kind) {
        Client client = call.client();
        if (client.role() != Client.Role.NORMAL || (kind == Kind.SHARD_CHANNEL && !call.mayBlock())) {
            throw ErrorReply.err(kind.subscribe.toUpperCase(Locale.ROOT) + " isn't allowed for a DENY BLOCKING client");
        }
        topics.checkRoom(call, kind);
        for (int i = 1; i < call.count(); i++) {
            topics.add(client, kind, call.text(i));
            confirm(client, kind, kind.subscribe, call.arg(i));
        }
    }

    private void unsubscribe(Call call, Kind kind) {
        Client client = call.client();
        if (call.count() > 1) {
            for (int i = 1; i < call.count(); i++) {
                if (call.arg(i).length() <= Topics.MAX_NAME_BYTES) {
                    topics.remove(client, kind, call.text(i));
                }
                confirm(client, kind, kind.unsubscribe, call.arg(i));
            }
        } else if (Subscriptions.of(client).names(kind).isEmpty()) {
            confirm(client, kind, kind.unsubscribe, null);
        } else {
            for (String name : List.copyOf(Subscriptions.of(client).names(kind))) {
                topics.remove(client, kind, name);
                confirm(client, kind, kind.unsubscribe, call.scratch().copy(name));
            }
        }
    }

    /** A confirmation takes the place of the reply, but CLIENT REPLY does not silence it. */
    private static void confirm(Client client, Kind kind, String action, @Nullable Slice name) {
        boolean silenced = client.has(ClientFlag.REPLY_OFF) || client.has(ClientFlag.REPLY_SKIP);
        ReplyWriter out = silenced ? client.pushes() : client.reply();
        start(out, action).bulkOrNil(name);
        out.integer(Subscriptions.of(client).countFor(kind));
    }

    private static ReplyWriter start(ReplyWriter out, String action) {
        out.push(3);
        out.bulk(action);
        return out;
    }
}
