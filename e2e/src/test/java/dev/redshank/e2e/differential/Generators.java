package dev.redshank.e2e.differential;

import java.util.List;

/** The families' generators. */
final class Generators {
    private Generators() {}

    /** The families that only Redis 8 can follow. */
    static List<Generator> ofRedis8() {
        return List.of(new Redis8Generator(), new StreamReferenceGenerator());
    }

    /** The families that Valkey can follow. */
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
