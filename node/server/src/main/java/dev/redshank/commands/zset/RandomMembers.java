package dev.redshank.commands.zset;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Sampling;
import dev.redshank.type.zset.SortedSetValue;
import java.util.function.LongConsumer;
import java.util.function.ObjDoubleConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/** ZRANDMEMBER, which draws ranks. */
final class RandomMembers {
    private record AllRanks(int size, RandomGenerator random) implements Sampling.Population {
        @Override
        public void forEachPlace(LongConsumer visitor) {
            LongStream.range(0, size).forEach(visitor);
        }

        @Override
        public boolean hasRandomAccess() {
            return true;
        }

        @Override
        public long randomPlace() {
            return random.nextInt(size);
        }
    }

    private RandomMembers() {}

    static void register(CommandGroup group) {
        group.add("zrandmember", -2, RandomMembers::zrandmember)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .tips("nondeterministic_output")
                .doc("6.2.0", "Gives members of a sorted set at random.", "key [count:int [WITHSCORES]]");
    }

    private static void zrandmember(Call call) {
        if (call.count() > 2) {
            several(call);
            return;
        }
        SortedSetValue set = SortedSets.read(call, 1);
        if (set == null) {
            call.reply().nil();
        } else {
            draw(call, set, -1, MemberFormat.NAMES);
        }
    }

    private static void several(Call call) {
        long count = call.longArg(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        boolean withScores = call.count() > 3;
        if (call.count() > 4 || (withScores && !call.is(3, "withscores"))) {
            throw ErrorReply.syntax();
        }
        if (withScores && Math.abs(count) > Long.MAX_VALUE / 2) {
            throw ErrorReply.err("value is out of range");
        }
        SortedSetValue set = SortedSets.read(call, 1);
        MemberFormat format = MemberFormat.of(call.reply(), withScores);
        if (set == null) {
            call.reply().array(0);
        } else if (count >= set.size()) {
            format.range(call.reply(), set, Ranks.all(set), true);
        } else {
            format.header(call.reply(), Math.abs(count));
            draw(call, set, count, format);
        }
    }

    private static void draw(Call call, SortedSetValue set, long count, MemberFormat format) {
        OffHeapStorage storage = call.keyspace().storage();
        ObjDoubleConsumer<Slice> writer = (member, score) -> format.member(call.reply(), member, score);
        Sampling.pick(
                new AllRanks(set.size(), storage.random()),
                count,
                storage,
                rank -> set.forEach((int) rank, (int) rank + 1, false, writer));
    }
}
