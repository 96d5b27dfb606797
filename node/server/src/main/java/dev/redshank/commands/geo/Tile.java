package dev.redshank.commands.geo;

/**
 * One rectangle of a grid that halves the map {@code level} times each way. Interleaving the bits of its column and row
 * gives its geohash, and the geohash at the finest level is a member's score.
 */
record Tile(long column, long row, int level) {
    static final int FINEST = 26;

    private static final long ROW_BITS = 0x5555555555555555L;
    private static final long COLUMN_BITS = ~ROW_BITS;
    private static final String ALPHABET = "0123456789bcdefghjkmnpqrstuvwxyz";
    private static final int BITS_PER_LETTER = 5;

    static Tile around(Point point, int level) {
        return around(point, level, Point.MAX_LATITUDE);
    }

    static double scoreOf(Point point) {
        return around(point, FINEST).firstScore();
    }

    /** The middle of the tile that a score names. */
    static Point pointOf(double score) {
        Tile tile = new Tile(Long.compress((long) score, COLUMN_BITS), Long.compress((long) score, ROW_BITS), FINEST);
        return new Point(
                Math.clamp((tile.west() + tile.east()) / 2, -Point.MAX_LONGITUDE, Point.MAX_LONGITUDE),
                Math.clamp((tile.south() + tile.north()) / 2, -Point.MAX_LATITUDE, Point.MAX_LATITUDE));
    }

    /** The standard geohash, whose grid reaches the poles. There are bits for ten letters, and Redis pads to eleven. */
    static String textOf(Point point) {
        long hash = around(point, FINEST, 90).hash();
        StringBuilder text = new StringBuilder();
        for (int shift = 2 * FINEST - BITS_PER_LETTER; shift >= 0; shift -= BITS_PER_LETTER) {
            text.append(ALPHABET.charAt((int) (hash >>> shift) & (ALPHABET.length() - 1)));
        }
        return text.append('0').toString();
    }

    /** A neighbouring tile. The grid wraps round at its edges. */
    Tile moved(int eastward, int northward) {
        return new Tile(moved(column, eastward), moved(row, northward), level);
    }

    double firstScore() {
        return (double) (hash() << (2 * (FINEST - level)));
    }

    /** The first score after those that lie in the tile. */
    double endScore() {
        return (double) ((hash() + 1) << (2 * (FINEST - level)));
    }

    double west() {
        return edge(column, Point.MAX_LONGITUDE);
    }

    double east() {
        return edge(column + 1, Point.MAX_LONGITUDE);
    }

    double south() {
        return edge(row, Point.MAX_LATITUDE);
    }

    double north() {
        return edge(row + 1, Point.MAX_LATITUDE);
    }

    private long hash() {
        return Long.expand(column, COLUMN_BITS) | Long.expand(row, ROW_BITS);
    }

    private long moved(long index, int distance) {
        return distance == 0 ? index : (index + distance) & ((1L << level) - 1);
    }

    private double edge(long index, double limit) {
        return -limit + (double) index / (1L << level) * (2 * limit);
    }

    private static Tile around(Point point, int level, double maxLatitude) {
        return new Tile(
                index(point.longitude(), Point.MAX_LONGITUDE, level),
                index(point.latitude(), maxLatitude, level),
                level);
    }

    private static long index(double degrees, double limit, int level) {
        return (long) ((degrees + limit) / (2 * limit) * (1L << level));
    }
}
