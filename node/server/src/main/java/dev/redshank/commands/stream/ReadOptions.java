package dev.redshank.commands.stream;

import dev.redshank.engine.Call;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;

/** The options of XREAD and XREADGROUP, and where their keys and ids are. */
final class ReadOptions {
    static final long NO_WAIT = -1;

    long timeoutMs = NO_WAIT;
    long count = Long.MAX_VALUE;
    boolean tracksPending = true;
    /** For how long a pending entry must have been idle to be claimed, or -1 without CLAIM. */
    long minIdleMs = -1;
    /** The index of the group's name, which the consumer's follows, or 0 without GROUP. */
    int groupIndex;

    int firstKeyIndex;
    int streams;

    ReadOptions(Call call, boolean grouped) {
        for (int i = 1; firstKeyIndex == 0; i++) {
            int following = call.count() - call.valueAt(i) - 1;
            if (call.is(i, "block") && following > 0) {
                timeoutMs = call.timeoutInMs(++i);
            } else if (call.is(i, "count") && following > 0) {
                count = Streams.allIfZero(Math.max(0, call.longArg(++i)));
            } else if (call.is(i, "streams") && following > 0) {
                requireBalance(call, following, grouped);
                firstKeyIndex = i + 1;
                streams = following / 2;
            } else if (call.is(i, "group") && following > 1) {
                requireGrouped(grouped, "GROUP");
                groupIndex = i + 1;
                i += 2;
            } else if (call.is(i, "claim") && following > 0) {
                requireGrouped(grouped, "CLAIM");
                minIdleMs = call.longArg(++i, "min-idle-time is not an integer or out of range");
                if (minIdleMs < 0) {
                    throw ErrorReply.err("min-idle-time must be a positive integer");
                }
            } else if (call.is(i, "noack")) {
                requireGrouped(grouped, "NOACK");
                tracksPending = false;
            } else {
                throw ErrorReply.syntax();
            }
        }
        if (grouped && groupIndex == 0) {
            throw ErrorReply.err("Missing GROUP option for XREADGROUP");
        }
    }

    /** Finds the keys by the options, since a group or a consumer may itself be called STREAMS. */
    static void collectKeys(Request request, KeyList keys, KeyUse use) {
        int i = 1;
        while (i < request.count() && !request.get(i).is("streams")) {
            i += request.get(i).is("group") ? 3 : request.get(i).is("noack") ? 1 : 2;
        }
        for (int key = 0; key < (request.count() - i - 1) / 2; key++) {
            keys.add(request.get(i + 1 + key), use);
        }
    }

    boolean claims() {
        return minIdleMs >= 0;
    }

    int idIndex(int stream) {
        return firstKeyIndex + streams + stream;
    }

    private static void requireBalance(Call call, int words, boolean grouped) {
        if (words % 2 != 0) {
            throw ErrorReply.err("Unbalanced '" + call.command().name() + "' list of streams: for each stream key "
                    + (grouped ? "an ID or '>'" : "an ID, '+', or '$'") + " must be specified.");
        }
    }

    private static void requireGrouped(boolean grouped, String option) {
        if (!grouped) {
            throw ErrorReply.err(
                    "The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
        }
    }
}
