package dev.redshank.commands.geo;

/** What a search covers around its center. Sizes are in meters. */
sealed interface Shape permits Shape.Circle, Shape.Box, Polygon {
    Bounds bounds(Point center);

    /** How far the shape reaches from its center. */
    double reach(Point center);

    /** A point's distance from the center, or NaN if it lies outside. */
    double distanceInside(Point center, Point point);

    record Circle(double radius) implements Shape {
        @Override
        public Bounds bounds(Point center) {
            return Bounds.around(center, radius, radius);
        }

        @Override
        public double reach(Point center) {
            return radius;
        }

        @Override
        public double distanceInside(Point center, Point point) {
            double distance = center.metersTo(point);
            return distance > radius ? Double.NaN : distance;
        }
    }

    record Box(double halfWidth, double halfHeight) implements Shape {
        @Override
        public Bounds bounds(Point center) {
            return Bounds.around(center, halfWidth, halfHeight);
        }

        @Override
        public double reach(Point center) {
            return Math.hypot(halfWidth, halfHeight);
        }

        /** A box measures its width at the point's latitude. */
        @Override
        public double distanceInside(Point center, Point point) {
            boolean outside = point.metersToLatitudeOf(center) > halfHeight
                    || point.metersTo(new Point(center.longitude(), point.latitude())) > halfWidth;
            return outside ? Double.NaN : center.metersTo(point);
        }
    }
}
