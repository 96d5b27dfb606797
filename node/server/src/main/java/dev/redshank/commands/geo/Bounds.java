package dev.redshank.commands.geo;

/** The rectangle around a shape, in degrees. It may reach beyond the edges of the map. */
record Bounds(double west, double east, double south, double north) {
    /** The rectangle around a center, with half its width and height given in meters. */
    static Bounds around(Point center, double halfWidth, double halfHeight) {
        double latitudes = halfHeight / Point.EARTH_RADIUS_METERS / Point.RADIANS_PER_DEGREE;
        double south = center.latitude() - latitudes;
        double north = center.latitude() + latitudes;
        // The width is taken on the side nearer to a pole, where a meter spans the most longitude.
        double shrinkage = Trigonometry.cos((center.latitude() < 0 ? south : north) * Point.RADIANS_PER_DEGREE);
        double longitudes = halfWidth / Point.EARTH_RADIUS_METERS / shrinkage / Point.RADIANS_PER_DEGREE;
        return new Bounds(center.longitude() - longitudes, center.longitude() + longitudes, south, north);
    }
}
