package dev.redshank.e2e.differential;

import java.util.List;

/** Every family's generator. */
final class Generators {
    private Generators() {}

    static List<Generator> all() {
        return List.of(
                new FieldExpiryGenerator(),
                new HashGenerator(),
                new ListGenerator(),
                new SetGenerator(),
                new SortGenerator(),
                new StreamGenerator(),
                new StringAndKeyGenerator());
    }
}
