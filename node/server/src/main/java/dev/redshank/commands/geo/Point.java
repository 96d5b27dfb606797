package dev.redshank.commands.geo;

import dev.redshank.engine.Call;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** A place on a spherical Earth, in degrees. */
record Point(double longitude, double latitude) {
    static final double MAX_LONGITUDE = 180;

    /** The latitude at which the Web Mercator projection ends. */
    static final double MAX_LATITUDE = 85.05112878;

    static final double EARTH_RADIUS_METERS = 6372797.560856;
    static final double RADIANS_PER_DEGREE = Math.PI / 180;

    private static final int COORDINATE_DECIMALS = 17;

    /** Reads a longitude and a latitude. */
    static Point parse(Call call, int index) {
        Point point = new Point(call.doubleArg(index), call.doubleArg(index + 1));
        if (Math.abs(point.longitude) > MAX_LONGITUDE || Math.abs(point.latitude) > MAX_LATITUDE) {
            throw ErrorReply.err(
                    "invalid longitude,latitude pair " + quoted(point.longitude) + "," + quoted(point.latitude));
        }
        return point;
    }

    /** The haversine distance. */
    double metersTo(Point other) {
        double across = Trigonometry.sin((radians(other.longitude) - radians(longitude)) / 2);
        if (across == 0) {
            return metersToLatitudeOf(other);
        }
        double along = Trigonometry.sin((radians(other.latitude) - radians(latitude)) / 2);
        double cosines = Trigonometry.cos(radians(latitude)) * Trigonometry.cos(radians(other.latitude));
        double haversine = along * along + cosines * across * across;
        // The haversine is capped at 1, because rounding can carry it higher for opposite points.
        return 2 * EARTH_RADIUS_METERS * Trigonometry.asin(Math.sqrt(Math.min(1, haversine)));
    }

    double metersToLatitudeOf(Point other) {
        return EARTH_RADIUS_METERS * Math.abs(radians(other.latitude) - radians(latitude));
    }

    void writeTo(ReplyWriter reply) {
        reply.array(2);
        reply.real(rounded(longitude, COORDINATE_DECIMALS).stripTrailingZeros().toPlainString());
        reply.real(rounded(latitude, COORDINATE_DECIMALS).stripTrailingZeros().toPlainString());
    }

    private static double radians(double degrees) {
        return degrees * RADIANS_PER_DEGREE;
    }

    private static String quoted(double degrees) {
        return Double.isFinite(degrees) ? rounded(degrees, 6).toPlainString() : Doubles.format(degrees);
    }

    private static BigDecimal rounded(double value, int decimals) {
        return new BigDecimal(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }
}
