package dev.redshank.commands.geo;

/** The rectangle around a shape, in degrees. It may reach beyond the edges of the map. */
record Bounds(double west, double east, double south, double north) {
    /** The sizes are in meters. */
    static Bounds around(Point center, double halfWidth, double halfHeight) {
        double latitudes = halfHeight / Point.EARTH_RADIUS_METERS / Point.RADIANS_PER_DEGREE;
        double south = center.latitude() - latitudes;
        double north = center.latitude() + latitudes;
        // A meter spans most longitude on the side that is nearer to a pole.
        double shrinkage = Trigonometry.cos((center.latitude() < 0 ? south : north) * Point.RADIANS_PER_DEGREE);
        double longitudes = halfWidth / Point.EARTH_RADIUS_METERS / shrinkage / Point.RADIANS_PER_DEGREE;
        return new Bounds(center.longitude() - longitudes, center.longitude() + longitudes, south, north);
    }
}
