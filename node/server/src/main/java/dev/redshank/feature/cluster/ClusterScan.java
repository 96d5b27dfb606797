package dev.redshank.feature.cluster;

import dev.redshank.commands.key.ScanOptions;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Text;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.KeyScan;
import java.util.BitSet;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * CLUSTERSCAN, which lists the keys of a whole cluster slot by slot. A cursor has a hash tag of its slot in it, so that clients
 * send it to that slot's owner as they would a key. It also names the node that made it: each node orders a slot's keys in
 * its own way, so any other begins that slot again.
 */
final class ClusterScan {
    private static final Pattern CURSOR = Pattern.compile("(\\w{1,16})-\\{[^{}]{1,16}}-(\\d{1,18})");

    private static final int TAG_RADIX = 36;

    private final Supplier<RunningCluster> cluster;
    private final String ownMark;
    /** For each slot, the smallest number whose digits hash to it. It is empty until it is needed. */
    private int[] tags = {};

    ClusterScan(Supplier<RunningCluster> cluster, RandomGenerator random) {
        this.cluster = cluster;
        this.ownMark = Long.toString(random.nextLong(1, 1L << 40), TAG_RADIX);
    }

    void register(CommandGroup group) {
        group.add("clusterscan", -2, this::run)
                .flags(Flag.READONLY)
                .acl(Category.KEYSPACE)
                .key(1, KeyUse.CHANNEL)
                .findKeysWith((request, keys) -> {
                    if (request.get(1).indexOf('{', 0) >= 0) {
                        keys.add(request.get(1), KeyUse.CHANNEL);
                    }
                })
                .tips("nondeterministic_output", "request_policy:special", "response_policy:special")
                .doc(
                        "9.1.0",
                        "Lists the keys of the cluster a page at a time.",
                        "cursor [MATCH pattern] [COUNT count:int] [TYPE type] [SLOT slot:int]");
    }

    private void run(Call call) {
        SlotSet ours = cluster.get().shardSlots();
        ScanOptions options = ScanOptions.parse(call, 2, "slot");
        SlotSet wanted = wantedSlots(call, options);
        ReplyWriter reply = call.reply();
        if (call.is(1, "0")) {
            reply.array(2);
            reply.bulk(
                    wanted.isEmpty()
                            ? "0"
                            : cursor(call, wanted.ranges().getFirst().first(), 0));
            reply.array(0);
            return;
        }
        Matcher cursor = CURSOR.matcher(Text.truncate(call.text(1), 100));
        if (!cursor.matches()) {
            throw ErrorReply.err("Invalid cursor");
        }
        int slot = call.arg(1).slot();
        if (options.slot().isPresent() && options.slot().getAsInt() != slot) {
            throw ErrorReply.err("Cursor slot mismatch with SLOT argument");
        }
        BitSet scannable = ours.intersection(wanted).toBitSet();
        int endSlot = scannable.nextClearBit(slot);
        int mark = reply.mark();
        long[] found = {0};
        long offset = cursor.group(1).equals(ownMark) ? Long.parseLong(cursor.group(2)) : 0;
        KeyScan.Position next =
                KeyScan.slots(call.db(), new KeyScan.Position(slot, offset), endSlot, options.count(), value -> {
                    if (options.admits(call.db(), value)) {
                        reply.bulk(value.key());
                        found[0]++;
                    }
                });
        int nextSlot = wanted.toBitSet().nextSetBit(next.slot());
        ScanOptions.finishReply(reply, mark, nextSlot < 0 ? "0" : cursor(call, nextSlot, next.offset()), found[0]);
    }

    private static SlotSet wantedSlots(Call call, ScanOptions options) {
        SlotSet wanted = options.slot().isPresent() ? SlotSet.of(options.slot().stream()) : SlotSet.ALL;
        return Glob.hasLiteralTag(options.pattern())
                ? wanted.intersection(SlotSet.of(
                        IntStream.of(call.scratch().copy(options.pattern()).slot())))
                : wanted;
    }

    private String cursor(Call call, int slot, long offset) {
        if (tags.length == 0) {
            findTags(call.scratch());
        }
        return (offset == 0 ? "0" : ownMark) + "-{" + Integer.toString(tags[slot], TAG_RADIX) + "}-" + offset;
    }

    private void findTags(Scratch scratch) {
        tags = new int[SlotSet.SLOT_COUNT];
        for (int number = 1, left = tags.length; left > 0; number++) {
            int mark = scratch.mark();
            int slot = scratch.copy(Integer.toString(number, TAG_RADIX)).slot();
            scratch.releaseTo(mark);
            if (tags[slot] == 0) {
                tags[slot] = number;
                left--;
            }
        }
    }
}
