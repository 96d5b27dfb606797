package dev.redshank.feature.tracking;

import dev.redshank.engine.Call;
import dev.redshank.engine.Clients;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** The options of CLIENT TRACKING. */
final class TrackingOptions {
    private static final int MAX_PREFIXES = 1024;
    private static final int MAX_PREFIX_BYTES = 4096;
    private static final String NO_OVERLAP = "'. Prefixes for a single client must not overlap.";

    final List<String> prefixes = new ArrayList<>();
    long redirection;
    boolean noLoop;
    private boolean broadcast;
    private boolean optIn;
    private boolean optOut;

    TrackingOptions(Call call, Clients clients) {
        for (int i = 3; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "redirect" -> readRedirection(call, clients, call.valueAt(++i));
                case "prefix" -> readPrefix(call.arg(call.valueAt(++i)));
                case "bcast" -> broadcast = true;
                case "optin" -> optIn = true;
                case "optout" -> optOut = true;
                case "noloop" -> noLoop = true;
                default -> throw ErrorReply.syntax();
            }
        }
    }

    /** Returns the mode that the options ask for. Throws if they contradict each other or the client's current mode. */
    TrackingState.Mode modeAfter(TrackingState current) {
        TrackingState.Mode now = current.mode;
        refuseIf(!broadcast && !prefixes.isEmpty(), "PREFIX option requires BCAST mode to be enabled");
        refuseIf(
                now != TrackingState.Mode.OFF && broadcast != (now == TrackingState.Mode.BCAST),
                cannotSwitch("BCAST mode on/off"));
        refuseIf(broadcast && (optIn || optOut), "OPTIN and OPTOUT are not compatible with BCAST");
        refuseIf(optIn && optOut, "You can't specify both OPTIN mode and OPTOUT mode");
        refuseIf(
                (optIn && now == TrackingState.Mode.OPTOUT) || (optOut && now == TrackingState.Mode.OPTIN),
                cannotSwitch("OPTIN/OPTOUT mode"));
        if (broadcast) {
            checkOverlaps(current.prefixes);
            return TrackingState.Mode.BCAST;
        }
        return optIn ? TrackingState.Mode.OPTIN : optOut ? TrackingState.Mode.OPTOUT : TrackingState.Mode.DEFAULT;
    }

    private void readRedirection(Call call, Clients clients, int index) {
        refuseIf(redirection != 0, "A client can only redirect to a single other client");
        redirection = call.longArg(index);
        refuseIf(clients.find(redirection) == null, "The client ID you want redirect to does not exist");
    }

    private void readPrefix(Slice prefix) {
        if (prefixes.size() == MAX_PREFIXES || prefix.length() > MAX_PREFIX_BYTES) {
            throw ErrorReply.err(
                    "one command may name " + MAX_PREFIXES + " prefixes of up to " + MAX_PREFIX_BYTES + " bytes");
        }
        prefixes.add(prefix.toString());
    }

    private void checkOverlaps(Set<String> existing) {
        for (int i = 0; i < prefixes.size(); i++) {
            checkOverlap(prefixes.get(i), existing, "an existing");
            checkOverlap(prefixes.get(i), prefixes.subList(i + 1, prefixes.size()), "another provided");
        }
    }

    private static void checkOverlap(String prefix, Collection<String> others, String which) {
        for (String other : others) {
            if (prefix.startsWith(other) || other.startsWith(prefix)) {
                throw ErrorReply.err(
                        "Prefix '" + prefix + "' overlaps with " + which + " prefix '" + other + NO_OVERLAP);
            }
        }
    }

    private static String cannotSwitch(String what) {
        return "You can't switch " + what
                + " before disabling tracking for this client, and then re-enabling it with a different mode.";
    }

    private static void refuseIf(boolean condition, String message) {
        if (condition) {
            throw ErrorReply.err(message);
        }
    }
}
