package dev.redshank.feature.pubsub;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.Glob;

/** The PUBSUB command, which reports this node's subscriptions. */
final class PubSubCommand {
    private final Topics topics;

    PubSubCommand(Topics topics) {
        this.topics = topics;
    }

    void register(CommandGroup group) {
        Flag[] flags = {Flag.PUBSUB, Flag.LOADING, Flag.STALE};
        group.container("pubsub", "2.8.0", "Looks at subscriptions.");
        group.add("pubsub|channels", -2, call -> channels(call, SubscriptionType.CHANNEL))
                .flags(flags)
                .doc("2.8.0", "Lists the channels that have subscribers.", "[pattern]");
        group.add("pubsub|shardchannels", -2, call -> channels(call, SubscriptionType.SHARD_CHANNEL))
                .flags(flags)
                .doc("7.0.0", "Lists the shard channels that have subscribers.", "[pattern]");
        group.add("pubsub|numsub", -2, call -> numsub(call, SubscriptionType.CHANNEL))
                .flags(flags)
                .doc("2.8.0", "Counts the subscribers of channels.", "[channel ...]");
        group.add("pubsub|shardnumsub", -2, call -> numsub(call, SubscriptionType.SHARD_CHANNEL))
                .flags(flags)
                .doc("7.0.0", "Counts the subscribers of shard channels.", "[shardchannel ...]");
        group.add(
                        "pubsub|numpat",
                        2,
                        call -> call.reply()
                                .integer(topics.of(SubscriptionType.PATTERN).size()))
                .flags(flags)
                .doc("2.8.0", "Counts the patterns that have subscribers.", "");
    }

    private void channels(Call call, SubscriptionType type) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        String pattern = call.count() == 3 ? call.text(2) : "*";
        call.reply()
                .bulks(topics.of(type).keySet().stream()
                        .filter(name -> Glob.matches(pattern, name))
                        .toList());
    }

    private void numsub(Call call, SubscriptionType type) {
        call.reply().array(2L * (call.count() - 2));
        for (int i = 2; i < call.count(); i++) {
            call.reply().bulk(call.arg(i));
            call.reply().integer(topics.subscribers(type, call.arg(i)).size());
        }
    }
}
