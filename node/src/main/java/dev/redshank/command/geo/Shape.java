package dev.redshank.command.geo;

/** What a search covers around its center. Sizes are in meters. */
sealed interface Shape {
    double halfWidth();

    double halfHeight();

    /** How far from the center it reaches. */
    double reach();

    /** A point's distance from the center, or NaN if it lies outside. */
    double distanceInside(Point center, Point point);

    record Circle(double reach) implements Shape {
        @Override
        public double halfWidth() {
            return reach;
        }

        @Override
        public double halfHeight() {
            return reach;
        }

        @Override
        public double distanceInside(Point center, Point point) {
            double distance = center.metersTo(point);
            return distance > reach ? Double.NaN : distance;
        }
    }

    record Box(double halfWidth, double halfHeight) implements Shape {
        @Override
        public double reach() {
            return Math.hypot(halfWidth, halfHeight);
        }

        /** The width is measured at the point's latitude. */
        @Override
        public double distanceInside(Point center, Point point) {
            boolean outside = point.metersToLatitudeOf(center) > halfHeight
                    || point.metersTo(new Point(center.longitude(), point.latitude())) > halfWidth;
            return outside ? Double.NaN : center.metersTo(point);
        }
    }
}
