package dev.redshank.command.geo;

import java.util.List;

/**
 * Chooses the tiles that a search reads: the one that holds its center, and those around it that the shape reaches. Their
 * size and order decide the order of unsorted results, so both are Redis's.
 */
final class Coverage {
    private static final double HALF_EQUATOR_METERS = 20037726.37;

    private record Direction(int eastward, int northward) {}

    private static final List<Direction> ORDER = List.of(
            new Direction(0, 0),
            new Direction(0, 1),
            new Direction(0, -1),
            new Direction(1, 0),
            new Direction(-1, 0),
            new Direction(1, 1),
            new Direction(-1, 1),
            new Direction(1, -1),
            new Direction(-1, -1));

    // The shape's bounds in degrees, which may lie beyond the edges of the map.
    private final double west;
    private final double east;
    private final double south;
    private final double north;

    private Coverage(Point center, Shape shape) {
        double latitudes = shape.halfHeight() / Point.EARTH_RADIUS_METERS / Point.RADIANS_PER_DEGREE;
        south = center.latitude() - latitudes;
        north = center.latitude() + latitudes;
        // A meter spans most longitude on the side that is nearer to a pole.
        double shrinkage = Trigonometry.cos((center.latitude() < 0 ? south : north) * Point.RADIANS_PER_DEGREE);
        double longitudes = shape.halfWidth() / Point.EARTH_RADIUS_METERS / shrinkage / Point.RADIANS_PER_DEGREE;
        west = center.longitude() - longitudes;
        east = center.longitude() + longitudes;
    }

    static List<Tile> of(Point center, Shape shape) {
        Coverage bounds = new Coverage(center, shape);
        int level = levelFor(shape.reach(), center.latitude());
        boolean tooFine = level > 1 && bounds.exceedsNeighbours(Tile.around(center, level));
        Tile middle = Tile.around(center, tooFine ? level - 1 : level);
        return ORDER.stream()
                .filter(direction -> middle.level() == 1 || bounds.reaches(middle, direction))
                .map(direction -> middle.moved(direction.eastward(), direction.northward()))
                .distinct()
                .toList();
    }

    private static int levelFor(double reach, double latitude) {
        if (reach == 0) {
            return Tile.FINEST;
        }
        int doublings = 0;
        for (double meters = reach; meters < HALF_EQUATOR_METERS; meters *= 2) {
            doublings++;
        }
        int polarMargin = Math.abs(latitude) > 80 ? 2 : Math.abs(latitude) > 66 ? 1 : 0;
        return Math.clamp(doublings - 1L - polarMargin, 1, Tile.FINEST);
    }

    private boolean exceedsNeighbours(Tile middle) {
        return middle.moved(0, 1).north() < north
                || middle.moved(0, -1).south() > south
                || middle.moved(1, 0).east() < east
                || middle.moved(-1, 0).west() > west;
    }

    private boolean reaches(Tile middle, Direction direction) {
        boolean endsInside = (direction.northward() > 0 && middle.north() > north)
                || (direction.northward() < 0 && middle.south() < south)
                || (direction.eastward() > 0 && middle.east() > east)
                || (direction.eastward() < 0 && middle.west() < west);
        return !endsInside;
    }
}
