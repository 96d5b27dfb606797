package dev.redshank.feature.tracking;

import dev.redshank.engine.Call;
import dev.redshank.engine.Clients;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The subcommands of CLIENT for client-side caching. */
final class TrackingCommands {

    private final Clients clients;
    private final Tracking tracking;

    TrackingCommands(Clients clients, Tracking tracking) {
        this.clients = clients;
        this.tracking = tracking;
    }

    void register(CommandTable table) {
        CommandGroup group = table.group("connection", Category.CONNECTION);
        Flag[] flags = {Flag.NOSCRIPT, Flag.LOADING, Flag.STALE};
        group.add("client|tracking", -3, this::tracking)
                .flags(flags)
                .doc(
                        "6.0.0",
                        "Turns on or off the messages that say when a cached key has changed.",
                        "(ON|OFF) [REDIRECT client-id:int] [PREFIX prefix ...] [BCAST] [OPTIN] [OPTOUT] [NOLOOP]");
        group.add("client|caching", 3, TrackingCommands::caching)
                .flags(flags)
                .doc("6.0.0", "Says whether the keys of the next command are tracked.", "(YES|NO)");
        group.add(
                        "client|getredir",
                        2,
                        call -> call.reply()
                                .integer(TrackingState.of(call.client()).redirectionId()))
                .flags(flags)
                .doc("6.0.0", "Gives the id of the connection that gets this one's invalidations.", "");
        group.add("client|trackinginfo", 2, TrackingCommands::trackingInfo)
                .flags(flags)
                .doc("6.2.0", "Describes this connection's tracking.", "");
    }

    private void tracking(Call call) {
        TrackingOptions options = new TrackingOptions(call, clients);
        if (call.is(2, "on")) {
            tracking.turnOn(call.client(), options);
        } else if (call.is(2, "off")) {
            tracking.resetClient(call.client());
        } else {
            throw ErrorReply.syntax();
        }
        call.reply().ok();
    }

    private static void caching(Call call) {
        TrackingState state = TrackingState.of(call.client());
        if (state.mode == TrackingState.Mode.OFF) {
            throw ErrorReply.err(
                    "CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled");
        }
        TrackingState.Mode needed = switch (call.keyword(2)) {
            case "yes" -> TrackingState.Mode.OPTIN;
            case "no" -> TrackingState.Mode.OPTOUT;
            default -> throw ErrorReply.syntax();
        };
        if (state.mode != needed) {
            throw ErrorReply.err("CLIENT CACHING " + call.keyword(2).toUpperCase(Locale.ROOT)
                    + " is only valid when tracking is enabled in " + needed + " mode.");
        }
        state.cachingGiven = true;
        call.reply().ok();
    }

    private static void trackingInfo(Call call) {
        TrackingState state = TrackingState.of(call.client());
        List<String> flags = flagsOf(state);
        ReplyWriter reply = call.reply();
        reply.map(3);
        reply.bulk("flags");
        reply.set(flags.size());
        flags.forEach(reply::bulk);
        reply.bulk("redirect");
        reply.integer(state.redirectionId());
        reply.bulk("prefixes");
        reply.bulks(state.prefixes);
    }

    private static List<String> flagsOf(TrackingState state) {
        List<String> flags = new ArrayList<>(
                switch (state.mode) {
                    case OFF -> List.of("off");
                    case DEFAULT -> List.of("on");
                    case OPTIN, OPTOUT, BCAST -> List.of("on", Text.lowerCase(state.mode.name()));
                });
        if (state.cachingGiven) {
            flags.add(state.mode == TrackingState.Mode.OPTIN ? "caching-yes" : "caching-no");
        }
        if (state.noLoop) {
            flags.add("noloop");
        }
        if (state.redirectionIsBroken) {
            flags.add("broken_redirect");
        }
        return flags;
    }
}
