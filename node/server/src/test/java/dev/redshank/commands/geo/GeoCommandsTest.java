package dev.redshank.commands.geo;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs on listpacks and on the large encoding. */
@ParameterizedClass
@ValueSource(ints = {128, 0})
class GeoCommandsTest {
    @AutoClose
    private final Transcript transcript;

    GeoCommandsTest(int limit) {
        transcript = new Transcript("zset-max-listpack-entries " + limit);
    }

    @BeforeEach
    void createKeys() {
        transcript.check("""
                GEOADD g 13.361389 38.115556 Palermo 15.087269 37.502669 Catania 12.758489 38.788135 west 17.24151 38.788135 east
                """);
    }

    @Test
    void aPlaceIsStoredAsItsGeohash() {
        transcript.check("""
                ZSCORE g Palermo -> "3479099956230698"
                GEOPOS g Palermo q -> [["13.36138933897018433", "38.11555639549629859"], nil]
                GEOHASH g Palermo q -> [sqc8b49rny0, nil]
                GEOPOS missing a -> [nil]
                """);
    }

    @Test
    void conditionsDecideWhichPlacesAreWritten() {
        transcript.check("""
                GEOADD g NX 0 0 Palermo 1 1 new -> 1
                GEOADD g XX CH 2 2 new 3 3 other -> 1
                GEOHASH g Palermo new other -> [sqc8b49rny0, s037ms06g70, nil]
                """);
    }

    @Test
    void aBadGeoaddWritesNothing() {
        transcript.check("""
                GEOADD g 1 1 a 181 0 b -> (error) ERR invalid longitude,latitude pair 181.000000,0.000000
                GEOADD g 0 86 a -> (error) ERR invalid longitude,latitude pair 0.000000,86.000000
                GEOADD g inf 0 a -> (error) ERR invalid longitude,latitude pair inf,0.000000
                GEOADD g 1 1 a 2 -> (error) ERR syntax error
                GEOADD g NX XX 1 1 a -> (error) ERR syntax error
                GEOADD g CH CH CH -> (error) ERR syntax error
                ZCARD g -> 4
                """);
    }

    @Test
    void distancesComeInFourUnits() {
        transcript.check("""
                GEODIST g Palermo Catania -> "166274.1516"
                GEODIST g Palermo Catania km -> "166.2742"
                GEODIST g Palermo Catania MI -> "103.3182"
                GEODIST g west east ft -> "1275023.2491"
                GEODIST g west west -> "0.0000"
                GEODIST g west q -> nil
                GEODIST missing a b -> nil
                GEODIST g west east yd -> (error) ERR unsupported unit provided. please use M, KM, FT, MI
                GEODIST g west east m m -> (error) ERR syntax error
                """);
    }

    @Test
    void aSearchCoversACircleOrABoxOrAPolygon() {
        transcript.check("""
                GEOSEARCH g FROMLONLAT 15 37 BYRADIUS 200 km ASC -> [Catania, Palermo]
                GEOSEARCH g FROMLONLAT 15 37 BYBOX 400 400 km DESC -> [west, east, Palermo, Catania]
                GEOSEARCH g FROMLONLAT 15 37 BYBOX 200 300 km -> [Catania]
                GEOSEARCH g FROMLONLAT 15 37 BYBOX 500 200 km -> [Catania]
                GEOSEARCH g FROMMEMBER west BYRADIUS 0 m -> [west]
                GEOSEARCH g BYPOLYGON 4 13 37 16 37 16 38.5 13 38.5 ASC WITHDIST -> [[Catania, "59093.9386"], [Palermo,
                    "107444.8646"]]
                GEOSEARCH missing FROMMEMBER a BYRADIUS 1 m -> []
                """);
    }

    @Test
    void detailsComeInAFixedOrder() {
        transcript.check("""
                GEORADIUS g 15 37 100 km WITHCOORD WITHHASH WITHDIST -> [[Catania, "56.4413", 3479447370796909,
                    ["15.08726745843887329", "37.50266842333162032"]]]
                HELLO 3
                GEOPOS g Palermo -> [[(double) 13.361389338970184, (double) 38.1155563954963]]
                """);
    }

    @Test
    void countTakesTheNearestUnlessAnyWillDo() {
        transcript.check("""
                GEORADIUS_RO g 15 37 500 km COUNT 2 -> [Catania, Palermo]
                GEORADIUS g 15 37 500 km COUNT 1 ANY -> [Palermo]
                GEORADIUSBYMEMBER g west 500 km COUNT 1 DESC -> [east]
                GEORADIUSBYMEMBER_RO missing a 1 m -> []
                """);
    }

    @Test
    void aSearchCrossesTheDateLineAndReachesThePoles() {
        transcript.check("""
                GEOADD far 179.99 0 e -179.99 0 w 0 84 north 90 84.5 pole 10 -70 south
                GEORADIUS far 180 0 5 km ASC COUNT 1 ANY -> [e]
                GEORADIUS far -179.995 0 5 km -> (any order) [e, w]
                GEORADIUS far 0 85 900 km ASC -> [north, pole]
                GEORADIUS far 11 -70 50 km -> [south]
                GEORADIUS far 1 1 30000 km ASC -> [south, north, pole, e, w]
                """);
    }

    @Test
    void aStoredResultHasGeohashesOrDistancesAsScores() {
        transcript.check("""
                GEORADIUS g 15 37 200 km STORE d -> 2
                ZRANGE d 0 -1 WITHSCORES -> [Palermo, "3479099956230698", Catania, "3479447370796909"]
                GEOSEARCHSTORE d g FROMMEMBER Catania BYRADIUS 170 km STOREDIST -> 2
                ZRANGEBYSCORE d 166.27 166.28 -> [Palermo]
                GEORADIUSBYMEMBER g west 1 km STOREDIST d -> 1
                ZSCORE d west -> "0"
                GEORADIUS g 0 0 1 m STORE d -> 0
                EXISTS d -> 0
                """);
    }

    @Test
    void aStoredPolygonSearchIsLoggedAsItsResult() {
        transcript.check("""
                GEOSEARCHSTORE d g BYPOLYGON 3 14 37 16 37 15 38 -> 1
                (log) -> MULTI; DEL d; ZADD d 3479447370796909 Catania; EXEC
                GEOSEARCHSTORE d g BYPOLYGON 3 0 0 1 0 1 1 -> 0
                (log) -> DEL d
                GEOSEARCHSTORE d g BYPOLYGON 3 0 0 1 0 1 1 -> 0
                (log) -> (nothing)
                """);
    }

    @Test
    void badSizesAndCountsAreRefused() {
        transcript.check("""
                GEORADIUS g 0 0 -1 m -> (error) ERR radius cannot be negative
                GEORADIUS g 0 0 x m -> (error) ERR need numeric radius
                GEORADIUS g 0 0 1 m COUNT 0 -> (error) ERR COUNT must be > 0
                GEORADIUS g 0 0 1 m ANY -> (error) ERR the ANY argument requires COUNT argument
                GEORADIUSBYMEMBER g q 1 m -> (error) ERR could not decode requested zset member
                GEOSEARCH g FROMLONLAT 0 0 BYBOX -1 1 m -> (error) ERR height or width cannot be negative
                GEOSEARCH g FROMLONLAT 0 0 BYBOX 1 -1 m -> (error) ERR height or width cannot be negative
                GEOSEARCH g BYPOLYGON 2 0 0 1 1 -> (error) ERR GEOSEARCH BYPOLYGON must have at least 3 vertices
                GEOSEARCH g BYPOLYGON 3 0 0 1 1 -> (error) ERR GEOSEARCH BYPOLYGON must have at least 3 vertices
                """);
    }

    @Test
    void optionsThatConflictAreRefused() {
        transcript.check("""
                GEORADIUS g 0 0 1 m STORE d WITHDIST -> (error) ERR STORE option in GEORADIUS is not compatible with
                    WITHDIST, WITHHASH and WITHCOORD options
                GEORADIUS_RO g 0 0 1 m STORE d -> (error) ERR syntax error
                GEORADIUS g 0 0 1 m BYRADIUS 1 m -> (error) ERR syntax error
                GEORADIUS g 0 0 1 m BYPOLYGON 3 0 0 1 0 1 1 -> (error) ERR syntax error
                GEOSEARCH g FROMMEMBER west FROMLONLAT 0 0 BYRADIUS 1 m -> (error) ERR syntax error
                GEOSEARCH g FROMMEMBER west BYRADIUS 1 m BYBOX 1 1 m -> (error) ERR syntax error
                GEOSEARCH g FROMMEMBER west BYPOLYGON 3 0 0 1 0 1 1 -> (error) ERR syntax error
                GEOSEARCH g FROMMEMBER west BYBOX 1 1 -> (error) ERR syntax error
                GEOSEARCH g FROMMEMBER west BYRADIUS 1 m NEAR -> (error) ERR syntax error
                GEOSEARCH g BYRADIUS 1 m ASC WITHDIST -> (error) ERR exactly one of FROMMEMBER or FROMLONLAT can be
                    specified for GEOSEARCH
                GEOSEARCH g FROMLONLAT 0 0 ASC WITHDIST -> (error) ERR exactly one of BYRADIUS and BYBOX can be
                    specified for GEOSEARCH
                GEOSEARCHSTORE d g FROMMEMBER west BYRADIUS 1 m WITHDIST -> (error) ERR GEOSEARCHSTORE is not compatible
                    with WITHDIST, WITHHASH and WITHCOORD options
                GEOSEARCHSTORE d g FROMMEMBER west BYRADIUS 1 m STORE -> (error) ERR syntax error
                """);
    }

    @Test
    void theDestinationIsAKeyOfTheCommand() {
        transcript.check("""
                COMMAND GETKEYS GEORADIUS g 0 0 1 m ASC STOREDIST d -> [g, d]
                COMMAND GETKEYS GEORADIUS g 0 0 1 m STORE d -> [g, d]
                COMMAND GETKEYS GEORADIUS g 0 0 1 m -> [g]
                """);
    }
}
