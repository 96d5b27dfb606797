package dev.redshank.e2e.differential;

import java.util.List;

/** Every family's generator. */
final class Generators {
    private Generators() {}

    static List<Generator> all() {
        return List.of(
                new StringAndKeyGenerator(),
                new ConditionalStringGenerator(),
                new BitmapGenerator(),
                new HyperLogLogGenerator(),
                new ListGenerator(),
                new SetGenerator(),
                new HashGenerator(),
                new FieldExpiryGenerator(),
                new SortedSetGenerator(),
                new GeoGenerator(),
                new PolygonGenerator(),
                new StreamGenerator(),
                new SortGenerator());
    }
}
