package dev.redshank.feature.sentinel;

import dev.redshank.config.InvalidValueException;
import dev.redshank.config.Values;
import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.Suspension;
import dev.redshank.engine.spec.Flag;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.sentinel.InstanceAddress;
import dev.redshank.sentinel.SentinelAdmin;
import dev.redshank.sentinel.SimulatedCrash;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The subcommands of SENTINEL that change something. A change that the config file keeps is answered once the file has
 * it.
 */
final class ChangeCommands {
    private final Loop loop;
    private final ProcessHost host;
    private final ConfigOptions options;

    ChangeCommands(ProcessHost host, ConfigOptions options, Loop loop) {
        this.options = options;
        this.loop = loop;
        this.host = host;
    }

    void register(CommandGroup group) {
        add(group, "monitor", 6, this::monitor)
                .doc("2.8.4", "Starts to monitor a master.", "name ip port:int quorum:int");
        add(group, "remove", 3, stored(call -> admin().remove(call.text(2))))
                .doc("2.8.4", "Stops monitoring a master.", "master-name");
        add(group, "set", -5, stored(call -> admin().set(call.text(2), call.texts(3))))
                .doc("2.8.4", "Changes a master's options, all of them or none.", "master-name (option value) ...");
        add(group, "failover", 3, stored(call -> admin().failover(call.text(2))))
                .doc("2.8.4", "Promotes a replica without asking the other sentinels.", "master-name");
        add(group, "flushconfig", 2, stored(_ -> admin().flushConfig())).doc("2.8.4", "Writes the config file.", "");
        add(group, "reset", 3, this::reset)
                .doc("2.8.4", "Forgets the replicas and sentinels of the masters that match.", "pattern");
        add(group, "config", -4, this::config)
                .doc("6.2.0", "Reads or changes options of the whole sentinel.", "action argument ...");

        add(group, "debug", -2, this::debug)
                .doc("7.0.0", "Shows or changes the protocol's periods, in milliseconds.", "[(parameter value) ...]");
        add(group, "simulate-failure", -3, this::simulateFailure)
                .doc("3.2.0", "Makes this sentinel crash during its next failover.", "mode ...");
        add(group, "is-master-down-by-addr", 6, this::answerPeer)
                .doc(
                        "2.8.4",
                        "Tells another sentinel whether a master is down, and may vote for it.",
                        "ip port:int current-epoch:int runid");
        add(group, "is-primary-down-by-addr", 6, this::answerPeer)
                .doc("8.0.0", "Valkey's name for IS-MASTER-DOWN-BY-ADDR.", "ip port:int current-epoch:int runid");
    }

    private void monitor(Call call) {
        long quorum = call.longArg(5, Long.MIN_VALUE, Integer.MAX_VALUE, "Invalid quorum");
        long port = call.longArg(4, "Invalid port");
        if (quorum < 1) {
            throw ErrorReply.err("Quorum must be 1 or greater.");
        }
        if (port < 1 || port > InstanceAddress.MAX_PORT) {
            throw ErrorReply.err("Invalid port number.");
        }
        List<String> words = call.texts(2);
        InstanceAddress address = InstanceAddress.of(words.get(1), port)
                .filter(parsed -> parsed.isIp() || admin().resolvesHostnames())
                .orElseThrow(ChangeCommands::invalidHost);
        Suspension waiting = call.suspend();
        Consumer<Boolean> begin = resolved -> {
            try {
                if (!resolved) {
                    throw invalidHost();
                }
                admin().monitor(words.getFirst(), address, (int) quorum);
                answerWhenStored(waiting, ReplyWriter::ok);
            } catch (ErrorReply error) {
                waiting.fail(error);
            }
        };
        if (address.isIp()) {
            loop.post(() -> begin.accept(true));
        } else {
            host.lookUp(address.host(), ip -> begin.accept(ip.isPresent()));
        }
    }

    private void reset(Call call) {
        int count = admin().reset(call.text(2));
        if (count == 0) {
            call.reply().integer(0);
        } else {
            answerWhenStored(call.suspend(), reply -> reply.integer(count));
        }
    }

    private void config(Call call) {
        if (call.is(2, "get")) {
            ReplyTree.write(call.reply(), options.matching(call.texts(3)));
        } else if (call.is(2, "set") && call.count() > 4) {
            options.change(call.texts(3));
            answerWhenStored(call.suspend(), ReplyWriter::ok);
        } else {
            throw ErrorReply.err("Only SENTINEL CONFIG GET <param> [<param> <param> ...] / SET <param> <value>"
                    + " [<param> <value> ...] are supported.");
        }
    }

    private void debug(Call call) {
        if (call.count() == 2) {
            ReplyTree.write(call.reply(), host.sentinel().reports().timings());
        } else {
            admin().debug(call.texts(2));
            call.reply().ok();
        }
    }

    private void simulateFailure(Call call) {
        Set<SimulatedCrash> crashes = EnumSet.noneOf(SimulatedCrash.class);
        for (int i = 2; i < call.count(); i++) {
            if (call.is(i, "help")) {
                admin().simulate(Set.of());
                call.reply()
                        .bulks(Stream.of(SimulatedCrash.values())
                                .map(Values::nameOf)
                                .toList());
                return;
            }
            try {
                crashes.add(Values.choice(call.keyword(i), SimulatedCrash.class));
            } catch (InvalidValueException _) {
                throw ErrorReply.err("Unknown failure simulation specified");
            }
        }
        admin().simulate(crashes);
        call.reply().ok();
    }

    private void answerPeer(Call call) {
        long port = call.longArg(3);
        long epoch = call.longArg(4);
        List<String> words = call.texts(2);
        Suspension waiting = call.suspend();
        // The answer may be ready at once, and a client can be resumed only after its command has returned.
        loop.post(() -> host.sentinel().voter().answer(words.getFirst(), port, epoch, words.getLast(), answer -> {
            List<Object> fields = List.of(
                    answer.isDown() ? 1 : 0,
                    answer.vote().leader(),
                    answer.vote().epoch());
            waiting.resume(reply -> ReplyTree.write(reply, fields));
        }));
    }

    private Command.Handler stored(Command.Handler change) {
        return call -> {
            change.run(call);
            answerWhenStored(call.suspend(), ReplyWriter::ok);
        };
    }

    private void answerWhenStored(Suspension waiting, Consumer<ReplyWriter> reply) {
        host.sentinel().whenStored(stored -> {
            if (stored) {
                waiting.resume(reply);
            } else {
                waiting.fail(ErrorReply.err("Failed to save config file. Check server logs."));
            }
        });
    }

    private SentinelAdmin admin() {
        return host.sentinel().admin();
    }

    private static ErrorReply invalidHost() {
        return ErrorReply.err("Invalid IP address or hostname specified");
    }

    private static Command add(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add("sentinel|" + name, arity, handler).flags(Flag.ADMIN);
    }
}
