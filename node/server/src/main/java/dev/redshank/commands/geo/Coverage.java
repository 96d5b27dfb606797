package dev.redshank.commands.geo;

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

    private Coverage() {}

    static List<Tile> of(Point center, Shape shape) {
        Bounds bounds = shape.bounds(center);
        int level = levelFor(shape.reach(center), center.latitude());
        // The center of a polygon that goes round a pole can lie beyond the map's last row of tiles.
        Point onMap = Math.abs(center.latitude()) <= Point.MAX_LATITUDE
                ? center
                : new Point(center.longitude(), Math.copySign(Math.floor(Point.MAX_LATITUDE), center.latitude()));
        boolean tooFine = level > 1 && exceedsNeighbours(bounds, Tile.around(onMap, level));
        Tile middle = Tile.around(onMap, tooFine ? level - 1 : level);
        return ORDER.stream()
                .filter(direction -> middle.level() == 1 || reaches(bounds, middle, direction))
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

    private static boolean exceedsNeighbours(Bounds bounds, Tile middle) {
        return middle.moved(0, 1).north() < bounds.north()
                || middle.moved(0, -1).south() > bounds.south()
                || middle.moved(1, 0).east() < bounds.east()
                || middle.moved(-1, 0).west() > bounds.west();
    }

    private static boolean reaches(Bounds bounds, Tile middle, Direction direction) {
        boolean endsInside = (direction.northward() > 0 && middle.north() > bounds.north())
                || (direction.northward() < 0 && middle.south() < bounds.south())
                || (direction.eastward() > 0 && middle.east() > bounds.east())
                || (direction.eastward() < 0 && middle.west() < bounds.west());
        return !endsInside;
    }
}
