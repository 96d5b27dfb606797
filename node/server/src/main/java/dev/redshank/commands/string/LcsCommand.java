package dev.redshank.commands.string;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.platform.Progress;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Value;
import dev.redshank.type.string.StringType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** LCS: the longest common subsequence of two strings. */
public final class LcsCommand {
    /** A run of bytes that the subsequence takes from both strings without a gap. */
    private record Match(int leftStart, int rightStart, int length) {}

    private final Slice left;
    private final Slice right;

    /** At (i, j), the length of the subsequence of the first i and the first j bytes. */
    private final Slice lengths;

    private final Progress progress;

    private LcsCommand(Call call, Slice left, Slice right) {
        long bytes = (left.length() + 1L) * (right.length() + 1L) * Integer.BYTES;
        if (bytes > call.maxBulkBytes()) {
            throw ErrorReply.err("Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }
        this.progress = call.keyspace().storage().progress();
        this.left = left;
        this.right = right;
        this.lengths = call.scratch().allocate((int) bytes);
    }

    public static void register(CommandTable table) {
        table.group("string", Category.STRING)
                .add("lcs", -3, LcsCommand::lcs)
                .flags(Flag.READONLY)
                .keys(new KeySpec(KeyUse.READ, new KeySpec.AtIndex(1), new KeySpec.Range(1, 1, 0)))
                .doc(
                        "7.0.0",
                        "Finds the longest common subsequence of two strings.",
                        "key1:key key2:key [LEN] [IDX] [MINMATCHLEN min-match-len:int] [WITHMATCHLEN]");
    }

    private static void lcs(Call call) {
        Slice left = stringAt(call, 1);
        Slice right = stringAt(call, 2);
        Set<String> options = new HashSet<>();
        long minLength = 0;
        for (int i = 3; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "len", "idx", "withmatchlen" -> options.add(call.keyword(i));
                case "minmatchlen" -> minLength = call.longArg(call.valueAt(++i));
                default -> throw ErrorReply.syntax();
            }
        }
        if (options.contains("len") && options.contains("idx")) {
            throw ErrorReply.err("If you want both the length and indexes, please just use IDX.");
        }
        LcsCommand lcs = new LcsCommand(call, left, right);
        int length = lcs.fill();
        if (options.contains("len")) {
            call.reply().integer(length);
        } else if (options.contains("idx")) {
            replyWithMatches(call.reply(), lcs.matchesFromEnd(), minLength, options.contains("withmatchlen"), length);
        } else {
            call.reply()
                    .bulk(lcs.matchesFromEnd().reversed().stream()
                            .map(match ->
                                    left.part(match.leftStart(), match.length()).toString())
                            .collect(Collectors.joining()));
        }
    }

    private static Slice stringAt(Call call, int index) {
        Value value = call.db().lookupForRead(call.arg(index));
        if (value != null && !value.is(StringType.DEFINITION)) {
            throw ErrorReply.err("The specified keys must contain string values");
        }
        return value == null ? new Slice() : value.payload();
    }

    private static void replyWithMatches(
            ReplyWriter reply, List<Match> all, long minLength, boolean withLength, int total) {
        List<Match> matches =
                all.stream().filter(match -> match.length() >= minLength).toList();
        reply.map(2);
        reply.bulk("matches");
        reply.array(matches.size());
        for (Match match : matches) {
            reply.array(withLength ? 3 : 2);
            for (int start : new int[] {match.leftStart(), match.rightStart()}) {
                reply.array(2);
                reply.integer(start);
                reply.integer(start + match.length() - 1L);
            }
            if (withLength) {
                reply.integer(match.length());
            }
        }
        reply.bulk("len");
        reply.integer(total);
    }

    private int fill() {
        lengths.fill(0, lengths.length(), 0);
        for (int i = 1; i <= left.length(); i++) {
            for (int j = 1; j <= right.length(); j++) {
                progress.step();
                lengths.putInt(
                        offset(i, j), endsMatch(i, j) ? at(i - 1, j - 1) + 1 : Math.max(at(i - 1, j), at(i, j - 1)));
            }
        }
        return at(left.length(), right.length());
    }

    private List<Match> matchesFromEnd() {
        List<Match> matches = new ArrayList<>();
        int i = left.length();
        int j = right.length();
        while (i > 0 && j > 0) {
            int run = 0;
            for (; i > 0 && j > 0 && endsMatch(i, j); i--, j--) {
                run++;
            }
            if (run > 0) {
                matches.add(new Match(i, j, run));
            } else if (at(i - 1, j) > at(i, j - 1)) {
                i--;
            } else {
                j--;
            }
        }
        return matches;
    }

    private boolean endsMatch(int i, int j) {
        return left.get(i - 1) == right.get(j - 1);
    }

    private int at(int i, int j) {
        return lengths.getInt(offset(i, j));
    }

    private int offset(int i, int j) {
        return (i * (right.length() + 1) + j) * Integer.BYTES;
    }
}
