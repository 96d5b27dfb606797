package dev.redshank.feature.diagnostics;

import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Feature;
import dev.redshank.engine.Info;
import dev.redshank.engine.spec.Flag;
import dev.redshank.memory.HeapShare;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyTree;
import java.util.LongSummaryStatistics;

/** SLOWLOG and COMMANDLOG: the latest commands that took long, were large, or had a large reply. */
public final class CommandLogs implements Feature {
    private static final int DEFAULT_COUNT = 10;
    private static final String TYPES = "(SLOW|LARGE-REQUEST|LARGE-REPLY)";

    private final CommandLog slow;
    private final CommandLog requests;
    private final CommandLog replies;
    private LongSummaryStatistics slowMicros = new LongSummaryStatistics();

    /** The three logs have one share of the heap together. */
    public CommandLogs(DiagnosticsSettings settings, CallStack callStack, HeapShare heap, Clock clock) {
        slow = new CommandLog(settings.slowLog, settings, callStack, heap, clock);
        requests = new CommandLog(settings.requestLog, settings, callStack, heap, clock);
        replies = new CommandLog(settings.replyLog, settings, callStack, heap, clock);
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("server");
        group.container("slowlog", "2.2.12", "Shows the latest slow commands.");
        get(group.add("slowlog|get", -2, this::getSlow))
                .doc("2.2.12", "Lists the entries, newest first.", "[count:int]");
        length(group.add("slowlog|len", 2, call -> call.reply().integer(slow.size())))
                .doc("2.2.12", "Counts the entries.", "");
        reset(group.add("slowlog|reset", 2, call -> clear(call, slow))).doc("2.2.12", "Removes all entries.", "");
        group.container("commandlog", "8.1.0", "Shows the latest slow or large commands.");
        get(group.add("commandlog|get", 4, call -> list(call, count(call), named(call, 3))))
                .doc("8.1.0", "Lists a log's entries, newest first.", "count:int " + TYPES);
        length(group.add(
                        "commandlog|len",
                        3,
                        call -> call.reply().integer(named(call, 2).size())))
                .doc("8.1.0", "Counts a log's entries.", TYPES);
        reset(group.add("commandlog|reset", 3, call -> clear(call, named(call, 2))))
                .doc("8.1.0", "Removes a log's entries.", TYPES);
    }

    public void consider(Call call, long micros) {
        if (call.command().has(Flag.SKIP_SLOWLOG) || call.client().suspension() != null) {
            return;
        }
        if (slow.consider(call, micros)) {
            slowMicros.accept(micros);
        }
        if (call.client().role() != Client.Role.SCRIPT) {
            requests.consider(call, call.request().encodedBytes());
            replies.consider(call, call.replyBytes());
        }
    }

    @Override
    public void describe(Info info) {
        info.add(Info.Section.STATS, "slowlog_commands_count", slowMicros.getCount());
        info.add(Info.Section.STATS, "slowlog_commands_time_ms_max", Math.max(0, slowMicros.getMax()) / 1000.0);
        info.add(Info.Section.STATS, "slowlog_commands_time_ms_sum", slowMicros.getSum() / 1000.0);
    }

    @Override
    public void resetStatistics() {
        slowMicros = new LongSummaryStatistics();
    }

    private void getSlow(Call call) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        list(call, call.count() == 2 ? DEFAULT_COUNT : count(call), slow);
    }

    private CommandLog named(Call call, int index) {
        return switch (call.keyword(index)) {
            case "slow" -> slow;
            case "large-request" -> requests;
            case "large-reply" -> replies;
            default -> throw ErrorReply.err("type should be one of the following: slow, large-request, large-reply");
        };
    }

    private static long count(Call call) {
        return call.longArg(2, -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
    }

    private static void list(Call call, long count, CommandLog log) {
        ReplyTree.write(call.reply(), log.latest(count));
    }

    private static void clear(Call call, CommandLog log) {
        log.clear();
        call.reply().ok();
    }

    private static Command get(Command command) {
        return forAllNodes(command).tips("nondeterministic_output");
    }

    private static Command length(Command command) {
        return forAllNodes(command).tips("response_policy:agg_sum", "nondeterministic_output");
    }

    private static Command reset(Command command) {
        return forAllNodes(command).tips("response_policy:all_succeeded");
    }

    private static Command forAllNodes(Command command) {
        return command.flags(Flag.ADMIN, Flag.LOADING, Flag.STALE).tips("request_policy:all_nodes");
    }
}
