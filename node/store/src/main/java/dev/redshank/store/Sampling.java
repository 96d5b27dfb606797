package dev.redshank.store;

import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;

/** Picks elements of a collection at random, each as likely as the others. */
public final class Sampling {
    /** The most picks that are remembered to avoid repeats. More would take a gigabyte. */
    private static final int MAX_REMEMBERED = 1 << 25;

    /** A collection that names each element by a place, which is a number that only the collection understands. */
    public interface Population {
        int size();

        void forEachPlace(LongConsumer visitor);

        /** Whether {@link #randomPlace} may be called, which then takes constant time. */
        boolean hasRandomAccess();

        long randomPlace();
    }

    private Sampling() {}

    /**
     * Picks different elements, at most all, for a positive count. For a negative count it picks exactly that many,
     * with repeats. The population must not be empty.
     */
    public static void pick(Population population, long count, OffHeapStorage storage, LongConsumer action) {
        LongConsumer visitor = place -> {
            storage.progress().step();
            action.accept(place);
        };
        if (count < 0) {
            withRepeats(population, -count, storage, visitor);
        } else if (population.hasRandomAccess() && count <= Math.min(population.size() / 4, MAX_REMEMBERED)) {
            few(population, (int) count, storage.scratch(), visitor);
        } else {
            population.forEachPlace(new Selection(population.size(), count, storage.random(), visitor));
        }
    }

    /** How many elements {@link #pick} visits. */
    public static long picks(int size, long count) {
        return count < 0 ? -count : Math.min(count, size);
    }

    private static void withRepeats(Population population, long count, OffHeapStorage storage, LongConsumer visitor) {
        if (population.hasRandomAccess()) {
            for (long i = 0; i < count; i++) {
                visitor.accept(population.randomPlace());
            }
            return;
        }
        int size = population.size();
        ByteBuffer places =
                storage.scratch().allocate(Math.multiplyExact(size, Long.BYTES)).asByteBuffer();
        population.forEachPlace(places::putLong);
        for (long i = 0; i < count; i++) {
            visitor.accept(places.getLong(storage.random().nextInt(size) * Long.BYTES));
        }
    }

    private static void few(Population population, int count, Scratch scratch, LongConsumer visitor) {
        Slice seen = scratch.allocate((2 * count + 1) * Long.BYTES);
        seen.fill(0, seen.length(), 0);
        for (int picked = 0; picked < count; ) {
            long place = population.randomPlace();
            if (remember(seen, place + 1)) {
                visitor.accept(place);
                picked++;
            }
        }
    }

    /** Adds a word that is not zero to an open-addressed set, and returns whether it is new. */
    private static boolean remember(Slice words, long word) {
        int at = (int) (((word * 0x9e3779b97f4a7c15L) >>> 32) % (words.length() / Long.BYTES)) * Long.BYTES;
        for (; words.getLong(at) != 0; at = (at + Long.BYTES) % words.length()) {
            if (words.getLong(at) == word) {
                return false;
            }
        }
        words.putLong(at, word);
        return true;
    }

    /** Selection sampling: in one pass, each element is taken with the probability of picks left over elements left. */
    private static final class Selection implements LongConsumer {
        private final RandomGenerator random;
        private final LongConsumer visitor;
        private int toCome;
        private long wanted;

        Selection(int size, long count, RandomGenerator random, LongConsumer visitor) {
            this.toCome = size;
            this.wanted = count;
            this.random = random;
            this.visitor = visitor;
        }

        @Override
        public void accept(long place) {
            if (random.nextInt(toCome--) < wanted) {
                wanted--;
                visitor.accept(place);
            }
        }
    }
}
