package dev.redshank.commands.geo;

import dev.redshank.commands.zset.Addition;
import dev.redshank.commands.zset.SortedSets;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.zset.SortedSetValue;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The geospatial commands. They work on sorted sets whose scores are geohashes. */
public final class GeoFamily {
    private static final List<String> ADD_OPTIONS = List.of("nx", "xx", "ch");
    private static final int WORDS_PER_PLACE = 3;

    private GeoFamily() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("geo", Category.GEO);
        group.add("geoadd", -5, GeoFamily::geoadd)
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.UPDATE)
                .doc(
                        "3.2.0",
                        "Adds members at places, or moves them.",
                        "key [NX | XX] [CH] (longitude:double latitude:double member) ...");
        group.add("geopos", -2, call -> describe(call, Point::writeTo, ReplyWriter::nilArray))
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("3.2.0", "Gives the longitude and latitude of members.", "key [member ...]");
        group.add(
                        "geohash",
                        -2,
                        call -> describe(call, (point, reply) -> reply.bulk(Tile.textOf(point)), ReplyWriter::nil))
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("3.2.0", "Gives the standard geohash of members.", "key [member ...]");
        group.add("geodist", -4, GeoFamily::geodist)
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .doc("3.2.0", "Gives the distance between two members.", "key member1 member2 [M | KM | FT | MI]");
        SearchCommands.register(group);
    }

    private static void geoadd(Call call) {
        Set<String> flags = new HashSet<>();
        int first = 2;
        while (first < call.count() && ADD_OPTIONS.contains(call.keyword(first))) {
            flags.add(call.keyword(first++));
        }
        int words = call.count() - first;
        if (words == 0 || words % WORDS_PER_PLACE != 0 || (flags.contains("nx") && flags.contains("xx"))) {
            throw ErrorReply.syntax();
        }
        for (int i = first; i < call.count(); i += WORDS_PER_PLACE) {
            Point.parse(call, i);
        }
        Addition.Options options =
                new Addition.Options(flags.contains("nx"), flags.contains("xx"), false, false, false);
        Addition addition = new Addition(call, options, words / WORDS_PER_PLACE);
        for (int i = first; i < call.count(); i += WORDS_PER_PLACE) {
            addition.put(call.arg(i + 2), Tile.scoreOf(Point.parse(call, i)));
        }
        call.reply().integer(addition.finish(flags.contains("ch")));
    }

    private static void describe(Call call, BiConsumer<Point, ReplyWriter> present, Consumer<ReplyWriter> missing) {
        SortedSetValue set = SortedSets.read(call, 1);
        call.reply().array(call.count() - 2L);
        for (int i = 2; i < call.count(); i++) {
            Point point = locate(set, call.arg(i));
            if (point == null) {
                missing.accept(call.reply());
            } else {
                present.accept(point, call.reply());
            }
        }
    }

    private static void geodist(Call call) {
        if (call.count() > 5) {
            throw ErrorReply.syntax();
        }
        Unit unit = call.count() == 5 ? Unit.parse(call, 4) : Unit.M;
        SortedSetValue set = SortedSets.read(call, 1);
        Point from = locate(set, call.arg(2));
        Point to = locate(set, call.arg(3));
        if (from == null || to == null) {
            call.reply().nil();
        } else {
            call.reply().bulk(unit.format(from.metersTo(to)));
        }
    }

    private static @Nullable Point locate(@Nullable SortedSetValue set, Slice member) {
        double score = set == null ? Double.NaN : set.score(member);
        return Double.isNaN(score) ? null : Tile.pointOf(score);
    }
}
