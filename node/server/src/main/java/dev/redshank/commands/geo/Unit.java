package dev.redshank.commands.geo;

import dev.redshank.engine.Call;
import dev.redshank.resp.ErrorReply;
import java.math.BigDecimal;

/** The units of distance. */
enum Unit {
    M(1),
    KM(1000),
    FT(0.3048),
    MI(1609.34);

    static final String SYNTAX = "(M | KM | FT | MI)";

    private static final int DECIMALS = 4;
    private static final double DECIMAL_SCALE = 1e4;

    private final double meters;

    Unit(double meters) {
        this.meters = meters;
    }

    static Unit parse(Call call, int index) {
        for (Unit unit : values()) {
            if (call.is(index, unit.name())) {
                return unit;
            }
        }
        throw ErrorReply.err("unsupported unit provided. please use M, KM, FT, MI");
    }

    double toMeters(double distance) {
        return distance * meters;
    }

    double fromMeters(double distance) {
        return distance / meters;
    }

    /** A distance in meters as a reply gives it. */
    String format(double distance) {
        return BigDecimal.valueOf((long) Math.rint(fromMeters(distance) * DECIMAL_SCALE), DECIMALS)
                .toPlainString();
    }
}
