package dev.redshank.simulation;

import java.util.List;
import java.util.random.RandomGenerator;

/** Random picks from lists. */
public final class Choices {
    private Choices() {}

    public static <T> T pick(RandomGenerator random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
