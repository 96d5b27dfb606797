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
        subscribe(group, SubscriptionType.CHANNEL).doc("2.0.0", "Listens to channels.", "channel ...");
        subscribe(group, SubscriptionType.PATTERN)
                .doc("2.0.0", "Listens to the channels that match patterns.", "pattern ...");
        subscribe(group, SubscriptionType.SHARD_CHANNEL)
                .keys(1, -1, 1, KeyUse.CHANNEL)
                .doc("7.0.0", "Listens to shard channels.", "shardchannel ...");
        unsubscribe(group, SubscriptionType.CHANNEL).doc("2.0.0", "Stops listening to channels.", "[channel ...]");
        unsubscribe(group, SubscriptionType.PATTERN).doc("2.0.0", "Stops listening to patterns.", "[pattern ...]");
        unsubscribe(group, SubscriptionType.SHARD_CHANNEL)
                .keys(1, -1, 1, KeyUse.CHANNEL)
                .doc("7.0.0", "Stops listening to shard channels.", "[shardchannel ...]");
    }

    /** Ends a subscription that the client did not ask to end, and tells it so. */
    void forceUnsubscribe(Client client, SubscriptionType type, String name) {
        topics.remove(client, type, name);
        ReplyWriter out = client.pushes();
        start(out, type.unsubscribe).bulk(name);
        out.integer(Subscriptions.of(client).countFor(type));
    }

    private Command subscribe(CommandGroup group, SubscriptionType type) {
        return withFlags(group.add(type.subscribe, -2, call -> subscribe(call, type)));
    }

    private Command unsubscribe(CommandGroup group, SubscriptionType type) {
        return withFlags(group.add(type.unsubscribe, -1, call -> unsubscribe(call, type)));
    }

    private static Command withFlags(Command command) {
        return command.flags(Flag.PUBSUB, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.ALLOW_SUBSCRIBED);
    }

    private void subscribe(Call call, SubscriptionType type) {
        Client client = call.client();
        if (client.role() != Client.Role.NORMAL || (type == SubscriptionType.SHARD_CHANNEL && !call.mayBlock())) {
            throw ErrorReply.err(type.subscribe.toUpperCase(Locale.ROOT) + " isn't allowed for a DENY BLOCKING client");
        }
        topics.checkRoom(call, type);
        for (int i = 1; i < call.count(); i++) {
            topics.add(client, type, call.text(i));
            confirm(client, type, type.subscribe, call.arg(i));
        }
    }

    private void unsubscribe(Call call, SubscriptionType type) {
        Client client = call.client();
        if (call.count() > 1) {
            for (int i = 1; i < call.count(); i++) {
                if (call.arg(i).length() <= Topics.MAX_NAME_BYTES) {
                    topics.remove(client, type, call.text(i));
                }
                confirm(client, type, type.unsubscribe, call.arg(i));
            }
        } else if (Subscriptions.of(client).names(type).isEmpty()) {
            confirm(client, type, type.unsubscribe, null);
        } else {
            for (String name : List.copyOf(Subscriptions.of(client).names(type))) {
                topics.remove(client, type, name);
                confirm(client, type, type.unsubscribe, call.scratch().copy(name));
            }
        }
    }

    /** A confirmation takes the place of the reply, but CLIENT REPLY does not silence it. */
    private static void confirm(Client client, SubscriptionType type, String action, @Nullable Slice name) {
        boolean silenced = client.has(ClientFlag.REPLY_OFF) || client.has(ClientFlag.REPLY_SKIP);
        ReplyWriter out = silenced ? client.pushes() : client.reply();
        start(out, action).bulkOrNil(name);
        out.integer(Subscriptions.of(client).countFor(type));
    }

    private static ReplyWriter start(ReplyWriter out, String action) {
        out.push(3);
        out.bulk(action);
        return out;
    }
}
