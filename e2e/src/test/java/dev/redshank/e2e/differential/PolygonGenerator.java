package dev.redshank.e2e.differential;

import static dev.redshank.e2e.differential.Dice.command;

import dev.redshank.e2e.support.Product;
import java.util.List;

/** Valkey's searches inside a polygon: small ones, ones that span the world, and ones whose edges cross. */
final class PolygonGenerator extends GeoGenerator {
    @Override
    public List<?> next(Dice dice) {
        String key = dice.key();
        return switch (dice.between(0, 9)) {
            case 0, 1, 2 -> command("GEOADD", key, dice.repeat(1, 8, () -> List.of(point(dice), member(dice))));
            case 3, 4 -> command("GEOSEARCHSTORE", "stored", key, polygon(dice), order(dice), dice.maybe("STOREDIST"));
            case 5 -> command("ZRANGE", "stored", 0, -1, "WITHSCORES");
            default ->
                command("GEOSEARCH", key, polygon(dice), order(dice), dice.maybe("WITHHASH"), dice.maybe("WITHDIST"));
        };
    }

    @Override
    public List<Product> peers() {
        return List.of(Product.VALKEY);
    }

    private static List<Object> polygon(Dice dice) {
        boolean inTheCity = dice.chance(35);
        double scale = dice.oneOf(0.02, 0.06, 0.5);
        List<Object> vertices;
        do {
            vertices = dice.repeat(
                    3, 7, () -> inTheCity ? List.of(13 + spread(dice, scale), 38 + spread(dice, scale)) : point(dice));
        } while (isCenteredOnAPole(vertices));
        return command(
                other(dice),
                "BYPOLYGON",
                dice.chance(5) ? dice.oneOf("2", "3", "99", "-1", "x", "4294967299") : vertices.size(),
                vertices,
                other(dice));
    }

    /** If the center is beyond latitude 85, Valkey gives different answers to the same search. */
    private static boolean isCenteredOnAPole(List<Object> vertices) {
        double[] degrees = command(vertices).stream()
                .mapToDouble(word -> word.toString().matches("x|inf") ? 0 : Double.parseDouble(word.toString()))
                .toArray();
        double x = 0;
        double y = 0;
        double z = 0;
        for (int i = 0; i < degrees.length; i += 2) {
            double latitude = Math.toRadians(degrees[i + 1]);
            x += Math.cos(latitude) * Math.cos(Math.toRadians(degrees[i]));
            y += Math.cos(latitude) * Math.sin(Math.toRadians(degrees[i]));
            z += Math.sin(latitude);
        }
        return Math.toDegrees(Math.atan2(Math.abs(z), Math.hypot(x, y))) > 85;
    }

    private static List<Object> other(Dice dice) {
        return dice.chance(3)
                ? dice.oneOf(
                        command("FROMLONLAT", 13, 38),
                        command("BYRADIUS", 1, "km"),
                        command("BYBOX", 1, 1, "km"),
                        command("BYPOLYGON", 3, 12, 37, 14, 37, 13, 39))
                : List.of();
    }
}
