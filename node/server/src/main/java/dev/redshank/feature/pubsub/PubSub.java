package dev.redshank.feature.pubsub;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.Clients;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.HeapShare;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Resp;
import dev.redshank.store.OffHeapStorage;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Delivers published messages and keyspace notifications to subscribers. */
public final class PubSub implements Feature {
    private final OffHeapStorage storage;
    private final LateBound<PublishRelay> relay;
    private final Clients clients;
    private final KeyspaceNotifier notifier;
    private final Topics topics;
    private final SubscribeCommands subscribeCommands;
    /**
     * The part of a message between its array header and its payload. It is the same in RESP2 and RESP3, so it is
     * encoded once for all subscribers.
     */
    private final Buffer envelope;

    /**
     * True while a keyspace event is delivered. In durable mode the event, like a reply, waits until its write commits.
     */
    private boolean deliveringKeyspaceEvent;

    public PubSub(
            OffHeapStorage storage,
            LateBound<PublishRelay> relay,
            PubSubSettings settings,
            Clients clients,
            HeapShare heap) {
        this.topics = new Topics(heap);
        this.subscribeCommands = new SubscribeCommands(topics);
        this.storage = storage;
        this.relay = relay;
        this.clients = clients;
        this.notifier =
                new KeyspaceNotifier(settings.events, storage.scratch(), this::hasPlainSubscribers, this::deliverEvent);
        this.envelope = new Buffer(storage.allocator());
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("pubsub");
        Flag[] flags = {Flag.PUBSUB, Flag.LOADING, Flag.STALE, Flag.FAST, Flag.MAY_REPLICATE};
        group.add("publish", 3, call -> publish(call, false))
                .flags(flags)
                .doc("2.0.0", "Sends a message to a channel's subscribers.", "channel message");
        group.add("spublish", 3, call -> publish(call, true))
                .flags(flags)
                .key(1, KeyUse.CHANNEL)
                .doc("7.0.0", "Sends a message to a shard channel's subscribers.", "shardchannel message");
        subscribeCommands.register(group);
        new PubSubCommand(topics).register(group);
    }

    @Override
    public void resetClient(Client client) {
        for (SubscriptionType type : SubscriptionType.values()) {
            List.copyOf(Subscriptions.of(client).names(type)).forEach(name -> topics.remove(client, type, name));
        }
    }

    @Override
    public void describe(Info info) {
        if (info.wants(Info.Section.CLIENTS)) {
            long subscribers = clients.all().stream()
                    .filter(client -> client.isSubscribed())
                    .count();
            info.add(Info.Section.CLIENTS, "pubsub_clients", subscribers);
        }
        info.add(
                Info.Section.STATS,
                "pubsub_channels",
                topics.of(SubscriptionType.CHANNEL).size());
        info.add(
                Info.Section.STATS,
                "pubsub_patterns",
                topics.of(SubscriptionType.PATTERN).size());
        info.add(
                Info.Section.STATS,
                "pubsubshard_channels",
                topics.of(SubscriptionType.SHARD_CHANNEL).size());
    }

    public KeyspaceNotifier notifier() {
        return notifier;
    }

    /** Gives a message from the cluster bus, or from Sentinel, to this node's subscribers. */
    public void deliverFromOutside(byte[] channel, byte[] message, boolean sharded) {
        int mark = scratch().mark();
        deliver(scratch().copy(channel), scratch().copy(message), sharded);
        scratch().releaseTo(mark);
    }

    /** Unsubscribes everyone from the shard channels of slots that this node's shard no longer has. */
    public void dropShardChannels(IntPredicate isLostSlot) {
        for (String name : List.copyOf(topics.of(SubscriptionType.SHARD_CHANNEL).keySet())) {
            int mark = scratch().mark();
            Slice channel = scratch().copy(name);
            if (isLostSlot.test(channel.slot())) {
                List.copyOf(topics.subscribers(SubscriptionType.SHARD_CHANNEL, channel))
                        .forEach(client ->
                                subscribeCommands.forceUnsubscribe(client, SubscriptionType.SHARD_CHANNEL, name));
            }
            scratch().releaseTo(mark);
        }
    }

    private void publish(Call call, boolean sharded) {
        // A message in the AOF was delivered when it was published, so loading does not deliver it again.
        if (call.client().role() == Client.Role.LOADER) {
            call.reply().integer(0);
            return;
        }
        int receivers = deliver(call.arg(1), call.arg(2), sharded);
        relay.get().relay(call, sharded);
        call.reply().integer(receivers);
    }

    private int deliver(Slice channel, Slice message, boolean sharded) {
        SubscriptionType type = sharded ? SubscriptionType.SHARD_CHANNEL : SubscriptionType.CHANNEL;
        int receivers = send(topics.subscribers(type, channel), type, null, channel, message);
        if (!sharded && !topics.of(SubscriptionType.PATTERN).isEmpty()) {
            String name = channel.toString();
            for (Map.Entry<String, Set<Client>> topic :
                    topics.of(SubscriptionType.PATTERN).entrySet()) {
                if (Glob.matches(topic.getKey(), name)) {
                    receivers += send(topic.getValue(), SubscriptionType.PATTERN, topic.getKey(), channel, message);
                }
            }
        }
        return receivers;
    }

    private int send(
            Set<Client> subscribers, SubscriptionType type, @Nullable String pattern, Slice channel, Slice message) {
        if (subscribers.isEmpty()) {
            return 0;
        }
        Resp.bulk(envelope, type.message);
        if (pattern != null) {
            Resp.bulk(envelope, pattern);
        }
        Resp.bulk(envelope, channel);
        Resp.header(envelope, '$', message.length());
        int receivers = 0;
        for (Client subscriber : subscribers) {
            if (!subscriber.has(ClientFlag.CLOSED)) {
                ReplyWriter out = subscriber.pushes();
                out.push(pattern == null ? 3 : 4);
                Resp.lineEnd(out.buffer().append(envelope.contents()).append(message));
                if (deliveringKeyspaceEvent) {
                    subscriber.set(ClientFlag.SAW_DATA, true);
                }
                receivers++;
            }
        }
        envelope.close();
        return receivers;
    }

    private Scratch scratch() {
        return storage.scratch();
    }

    private boolean hasPlainSubscribers() {
        return !topics.of(SubscriptionType.CHANNEL).isEmpty()
                || !topics.of(SubscriptionType.PATTERN).isEmpty();
    }

    private void deliverEvent(Slice channel, Slice message) {
        deliveringKeyspaceEvent = true;
        deliver(channel, message, false);
        deliveringKeyspaceEvent = false;
    }
}
