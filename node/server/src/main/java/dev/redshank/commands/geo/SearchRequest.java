package dev.redshank.commands.geo;

import dev.redshank.commands.zset.SortedSets;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.zset.SortedSetValue;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The arguments of a search. Reading them looks the source up, since the center may be one of its members. */
final class SearchRequest {
    enum Order {
        AS_FOUND,
        NEAREST_FIRST,
        FARTHEST_FIRST
    }

    /** What a reply gives besides each member's name. */
    enum Detail {
        DISTANCE,
        HASH,
        COORDINATES
    }

    private static final Point NOWHERE = new Point(0, 0);

    final @Nullable SortedSetValue source;
    final Set<Detail> details = EnumSet.noneOf(Detail.class);
    Point center = NOWHERE;
    Shape shape = new Shape.Circle(0);
    Unit unit = Unit.M;
    Order order = Order.AS_FOUND;
    long count = Long.MAX_VALUE;

    /** Whether the search stops at the first {@link #count} members that it finds. */
    boolean any;

    @Nullable
    Slice destination;

    boolean storesDistance;

    private final Call call;
    private final SearchForm form;
    private String centerOption = "";
    private String shapeOption = "";
    private boolean counted;

    SearchRequest(Call call, SearchForm form) {
        this.call = call;
        this.form = form;
        this.source = SortedSets.read(call, form.sourceIndex());
        readFixedArguments();
        for (int i = form.firstOption(); i < call.count(); ) {
            i += 1 + readOption(call.keyword(i), i + 1);
        }
        checkCombination();
        if (counted && !any && order == Order.AS_FOUND) {
            order = Order.NEAREST_FIRST;
        }
    }

    private void readFixedArguments() {
        switch (form) {
            case GEORADIUS, GEORADIUS_RO -> {
                center = Point.parse(call, 2);
                readCircle(4);
            }
            case GEORADIUSBYMEMBER, GEORADIUSBYMEMBER_RO -> {
                if (source != null) {
                    readMember(2);
                    readCircle(3);
                }
            }
            case GEOSEARCHSTORE -> destination = call.arg(1);
            case GEOSEARCH -> {}
        }
    }

    /** Reads an option's values from this index on, and returns how many it took. */
    private int readOption(String option, int index) {
        switch (option) {
            case "withdist" -> details.add(Detail.DISTANCE);
            case "withhash" -> details.add(Detail.HASH);
            case "withcoord" -> details.add(Detail.COORDINATES);
            case "any" -> any = true;
            case "asc" -> order = Order.NEAREST_FIRST;
            case "desc" -> order = Order.FARTHEST_FIRST;
            case "count" -> {
                count = call.longArg(call.valueAt(index));
                counted = true;
                require(count > 0, "COUNT must be > 0");
                return 1;
            }
            case "store", "storedist" -> {
                return readStore(option, index);
            }
            case "bypolygon" -> {
                return readPolygon(option, index);
            }
            default -> {
                return readGeometry(option, index);
            }
        }
        return 0;
    }

    private int readStore(String option, int index) {
        storesDistance = option.equals("storedist");
        if (form.hasStoreOption()) {
            destination = call.arg(call.valueAt(index));
            return 1;
        }
        if (form != SearchForm.GEOSEARCHSTORE || !storesDistance) {
            throw ErrorReply.syntax();
        }
        return 0;
    }

    private int readGeometry(String option, int index) {
        int values = switch (option) {
            case "frommember" -> 1;
            case "fromlonlat", "byradius" -> 2;
            case "bybox" -> 3;
            default -> throw ErrorReply.syntax();
        };
        boolean isCenter = option.startsWith("from");
        String earlier = isCenter ? centerOption : shapeOption;
        if (!form.isGeneral() || index + values > call.count() || !(earlier.isEmpty() || earlier.equals(option))) {
            throw ErrorReply.syntax();
        }
        centerOption = isCenter ? option : centerOption;
        shapeOption = isCenter ? shapeOption : option;
        switch (option) {
            case "frommember" -> readMember(index);
            case "fromlonlat" -> center = Point.parse(call, index);
            case "byradius" -> readCircle(index);
            default -> readBox(index);
        }
        return values;
    }

    /** Reads BYPOLYGON. A polygon gives both the center and the shape, so no other option may give either. */
    private int readPolygon(String option, int index) {
        if (!form.isGeneral()
                || index + 2 > call.count()
                || !(shapeOption.equals(option) || (centerOption.isEmpty() && shapeOption.isEmpty()))) {
            throw ErrorReply.syntax();
        }
        int vertices = (int) call.longArg(index, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid number of vertices");
        require(
                vertices >= 3 && index + 2L * vertices < call.count(),
                "GEOSEARCH BYPOLYGON must have at least 3 vertices");
        Polygon polygon = new Polygon(IntStream.range(0, vertices)
                .mapToObj(i -> Point.parse(call, index + 1 + 2 * i))
                .toList());
        shape = polygon;
        center = polygon.center();
        centerOption = option;
        shapeOption = option;
        return 1 + 2 * vertices;
    }

    private void readMember(int index) {
        if (source != null) {
            double score = source.score(call.arg(index));
            require(!Double.isNaN(score), "could not decode requested zset member");
            center = Tile.pointOf(score);
        }
    }

    private void readCircle(int index) {
        double radius = call.doubleArg(index, "need numeric radius");
        require(radius >= 0, "radius cannot be negative");
        unit = Unit.parse(call, index + 1);
        shape = new Shape.Circle(unit.toMeters(radius));
    }

    private void readBox(int index) {
        double width = call.doubleArg(index, "need numeric width");
        double height = call.doubleArg(index + 1, "need numeric height");
        require(width >= 0 && height >= 0, "height or width cannot be negative");
        unit = Unit.parse(call, index + 2);
        shape = new Shape.Box(unit.toMeters(width / 2), unit.toMeters(height / 2));
    }

    private void checkCombination() {
        if (destination != null && !details.isEmpty()) {
            throw ErrorReply.err((form.isGeneral() ? "GEOSEARCHSTORE" : "STORE option in GEORADIUS")
                    + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        }
        if (form.isGeneral() && (centerOption.isEmpty() || shapeOption.isEmpty())) {
            String choices = centerOption.isEmpty() ? "FROMMEMBER or FROMLONLAT" : "BYRADIUS and BYBOX";
            throw ErrorReply.err("exactly one of " + choices + " can be specified for " + call.text(0));
        }
        require(counted || !any, "the ANY argument requires COUNT argument");
    }

    private static void require(boolean condition, String error) {
        if (!condition) {
            throw ErrorReply.err(error);
        }
    }
}
