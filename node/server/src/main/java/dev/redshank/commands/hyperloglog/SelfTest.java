package dev.redshank.commands.hyperloglog;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.string.StringType;
import java.util.random.RandomGenerator;

/** PFSELFTEST. It works on values that are in no database. */
final class SelfTest {
    private static final int REGISTER_ROUNDS = 20;
    private static final int ELEMENTS = 1_000_000;

    /** The self-test allows an estimate to be off by six standard errors. */
    private static final double TOLERANCE = 6 * 1.04 / Math.sqrt(HyperLogLog.REGISTERS);

    private SelfTest() {}

    static void run(Call call) {
        RandomGenerator random = call.keyspace().storage().random();
        checkRegisters(call.scratch().allocate(Dense.BYTES), random);
        checkEstimates(call, random.nextLong());
        call.reply().ok();
    }

    private static void checkRegisters(Slice bytes, RandomGenerator random) {
        for (int round = 0; round < REGISTER_ROUNDS; round++) {
            int[] expected = random.ints(HyperLogLog.REGISTERS, 0, Estimator.HISTOGRAM_SIZE)
                    .toArray();
            for (int i = 0; i < expected.length; i++) {
                Dense.set(bytes, i, expected[i]);
            }
            Dense.forEachRun(
                    bytes,
                    (register, _, value) -> require(
                            value == expected[register] && value == Dense.get(bytes, register),
                            "a register lost its value"));
        }
    }

    private static void checkEstimates(Call call, long seed) {
        HyperLogLog sparse = HyperLogLog.create(call.keyspace().detached(call.arg(0), StringType.DEFINITION, 0));
        HyperLogLog dense = HyperLogLog.create(call.keyspace().detached(call.arg(0), StringType.DEFINITION, 0));
        dense.makeDense();
        Slice element = call.scratch().allocate(Long.BYTES);
        for (int count = 1, checkpoint = 1; count <= ELEMENTS; count++) {
            element.putLong(0, seed + count);
            sparse.add(element);
            dense.add(element);
            if (count == checkpoint) {
                long estimate = dense.estimate();
                require(estimate == sparse.estimate(), "the encodings disagree at " + count + " elements");
                require(
                        Math.abs(estimate - count) <= Math.ceil(count * TOLERANCE) + 1,
                        count + " elements were estimated as " + estimate);
                checkpoint *= 10;
            }
        }
    }

    private static void require(boolean condition, String failure) {
        if (!condition) {
            throw new ErrorReply("TESTFAILED " + failure);
        }
    }
}
