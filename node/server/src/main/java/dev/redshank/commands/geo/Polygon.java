package dev.redshank.commands.geo;

import static dev.redshank.commands.geo.Point.RADIANS_PER_DEGREE;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;

/** An area whose edges are straight lines in longitude and latitude, so none crosses the date line. */
record Polygon(List<Point> vertices) implements Shape {
    /** The point in the direction of the sum of the vertices, as unit vectors. Distances are measured from there. */
    Point center() {
        double x = 0;
        double y = 0;
        double z = 0;
        for (Point vertex : vertices) {
            double longitude = vertex.longitude() * RADIANS_PER_DEGREE;
            double latitude = vertex.latitude() * RADIANS_PER_DEGREE;
            x += Trigonometry.cos(latitude) * Trigonometry.cos(longitude);
            y += Trigonometry.cos(latitude) * Trigonometry.sin(longitude);
            z += Trigonometry.sin(latitude);
        }
        return new Point(
                Trigonometry.atan2(y, x) / RADIANS_PER_DEGREE,
                Trigonometry.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS_PER_DEGREE);
    }

    @Override
    public Bounds bounds(Point center) {
        DoubleSummaryStatistics longitudes =
                vertices.stream().mapToDouble(Point::longitude).summaryStatistics();
        DoubleSummaryStatistics latitudes =
                vertices.stream().mapToDouble(Point::latitude).summaryStatistics();
        return new Bounds(longitudes.getMin(), longitudes.getMax(), latitudes.getMin(), latitudes.getMax());
    }

    /** The distance from the center to the farthest corner of the polygon's bounds. */
    @Override
    public double reach(Point center) {
        Bounds bounds = bounds(center);
        return Stream.of(bounds.west(), bounds.east())
                .flatMap(longitude ->
                        Stream.of(new Point(longitude, bounds.south()), new Point(longitude, bounds.north())))
                .mapToDouble(center::metersTo)
                .max()
                .orElseThrow();
    }

    /** A point is inside if an odd number of edges pass east of it. */
    @Override
    public double distanceInside(Point center, Point point) {
        int edges = 0;
        Point previous = vertices.getLast();
        for (Point vertex : vertices) {
            edges += passesEastOf(point, vertex, previous) ? 1 : 0;
            previous = vertex;
        }
        return edges % 2 == 0 ? Double.NaN : center.metersTo(point);
    }

    private static boolean passesEastOf(Point point, Point from, Point to) {
        if ((from.latitude() > point.latitude()) == (to.latitude() > point.latitude())) {
            return false;
        }
        double eastward = (to.longitude() - from.longitude())
                * (point.latitude() - from.latitude())
                / (to.latitude() - from.latitude());
        return point.longitude() < eastward + from.longitude();
    }
}
