package dev.redshank.feature.sentinel;

import dev.redshank.config.Config;
import dev.redshank.config.Values;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.sentinel.Hello;
import java.util.List;
import java.util.Set;

/** Turns a node into a sentinel: it leaves only the commands that one has, and runs the protocol. It must be the last feature that registers commands. */
public final class SentinelMode implements Feature {
    private static final Set<String> KEPT_COMMANDS = Set.copyOf(Values.words(
            "acl auth client command hello info ping psubscribe punsubscribe quit shutdown subscribe unsubscribe"));

    private final Config config;
    private final Loop loop;
    private final ProcessHost host;

    public SentinelMode(ProcessHost host, Config config, Loop loop) {
        this.config = config;
        this.loop = loop;
        this.host = host;
    }

    @Override
    public void register(CommandTable table) {
        table.keepOnly(KEPT_COMMANDS);

        table.group("server")
                .add("role", 1, this::role)
                .flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.FAST)
                .acl(Category.ADMIN, Category.DANGEROUS)
                .doc("2.8.12", "Says that this is a sentinel, and names the masters that it monitors.", "");
        table.group("pubsub")
                .add("publish", 3, this::publish)
                .flags(Flag.PUBSUB, Flag.LOADING, Flag.STALE, Flag.FAST)
                .doc("2.0.0", "Takes the hello of another sentinel.", "channel message");
        CommandGroup group = table.group("sentinel");
        group.container("sentinel", "2.8.4", "Shows and changes what this sentinel monitors.")
                .flags(Flag.ADMIN);
        new QueryCommands(host).register(group);
        new ChangeCommands(host, new ConfigOptions(host, config), loop).register(group);
    }

    @Override
    public void start() {
        host.load();
    }

    /**
     * Starts the protocol only now that the port is bound, which shows that no other sentinel runs from the same file.
     */
    @Override
    public void loaded() {
        host.start();
    }

    @Override
    public void describe(Info info) {
        if (info.wants(Info.Section.SENTINEL)) {
            host.sentinel().reports().describe(info.in(Info.Section.SENTINEL));
        }
    }

    private void role(Call call) {
        ReplyTree.write(
                call.reply(), List.of("sentinel", host.sentinel().reports().groupNames()));
    }

    private void publish(Call call) {
        if (!call.text(1).equals(Hello.CHANNEL)) {
            throw ErrorReply.err("Only HELLO messages are accepted by Sentinel instances.");
        }
        host.sentinel().onHello(call.texts(2).getFirst());
        call.reply().integer(1);
    }
}
