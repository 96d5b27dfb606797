package dev.redshank.commands.key;

import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KeyCommandsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @BeforeEach
    void createKeys() {
        transcript.check("""
                SET k v EX 100
                RPUSH l a
                """);
    }

    @Test
    void eachMentionOfAKeyCounts() {
        transcript.check("""
                EXISTS k k missing -> 2
                TOUCH k l missing -> 2
                DEL k k missing -> 1
                UNLINK l -> 1
                DBSIZE -> 0
                TYPE k -> none
                """);
    }

    @Test
    void renameCarriesTheExpiryAndReplacesAnyType() {
        transcript.check("""
                RENAME k k -> OK
                RENAMENX k k -> 0
                RENAMENX k l -> 0
                RENAME k l -> OK
                TTL l -> 100
                RENAMENX l new -> 1
                GET new -> v
                RENAME k x -> (error) ERR no such key
                """);
    }

    @Test
    void aCopyIsIndependentOfItsSource() {
        transcript.check("""
                COPY l m -> 1
                RPUSH m b
                LLEN l -> 1
                COPY k m -> 0
                COPY k m REPLACE -> 1
                TTL m -> 100
                COPY missing m -> 0
                COPY k k DB 1 -> 1
                SELECT 1
                GET k -> v
                """);
    }

    @Test
    void moveNeverOverwrites() {
        transcript.check("""
                MOVE k 1 -> 1
                MOVE k 1 -> 0
                SET k w
                MOVE k 1 -> 0
                SELECT 1
                GET k -> v
                TTL k -> 100
                """);
    }

    @Test
    void badDestinationsAreRefused() {
        transcript.check("""
                COPY k k -> (error) ERR source and destination objects are the same
                COPY k m DB 16 -> (error) ERR DB index is out of range
                COPY k m OVER -> (error) ERR syntax error
                MOVE k 0 -> (error) ERR source and destination objects are the same
                MOVE k -1 -> (error) ERR DB index is out of range
                SELECT 16 -> (error) ERR DB index is out of range
                SELECT x -> (error) ERR value is not an integer or out of range
                SWAPDB 0 16 -> (error) ERR DB index is out of range
                SWAPDB x 0 -> (error) ERR invalid first DB index
                SWAPDB 0 x -> (error) ERR invalid second DB index
                """);
    }

    @Test
    void swapdbShowsEachClientTheOtherDatabase() {
        transcript.check("""
                b: SELECT 1
                SWAPDB 0 0 -> OK
                SWAPDB 0 1 -> OK
                DBSIZE -> 0
                b: GET k -> v
                """);
    }

    @Test
    void flushdbEmptiesOneDatabaseAndFlushallEveryOne() {
        transcript.check("""
                COPY k k DB 1
                FLUSHDB NOW -> (error) ERR syntax error
                FLUSHDB SYNC ASYNC -> (error) ERR syntax error
                FLUSHDB SYNC -> OK
                DBSIZE -> 0
                FLUSHDB -> OK
                (log) -> FLUSHDB
                SELECT 1
                DBSIZE -> 1
                FLUSHALL ASYNC -> OK
                DBSIZE -> 0
                """);
    }

    @Test
    void objectNamesTheEncodingAsAValueGrows() {
        transcript.check("""
                SET n 1
                OBJECT ENCODING n -> int
                OBJECT ENCODING k -> embstr
                OBJECT ENCODING l -> listpack
                SADD s 1
                OBJECT ENCODING s -> intset
                SADD s a
                OBJECT ENCODING s -> listpack
                SADD s m{1..200}
                OBJECT ENCODING s -> hashtable
                ZADD z {1..300}
                OBJECT ENCODING z -> skiplist
                HSET h {1..1100}
                OBJECT ENCODING h -> hashtable
                OBJECT ENCODING missing -> nil
                OBJECT REFCOUNT k -> 1
                """);
    }

    @Test
    void objectReportsIdleTimeOrFrequencyAsThePolicyHasIt() {
        transcript.check("""
                OBJECT IDLETIME k -> ...
                OBJECT FREQ k -> (error) ERR An LFU maxmemory policy is not selected, access frequency not tracked.
                    Please note that when switching between policies at runtime LRU and LFU data will take some time to
                    adjust.
                CONFIG SET maxmemory-policy allkeys-lfu
                SET new v
                OBJECT FREQ new -> 5
                OBJECT IDLETIME k -> (error) ERR An LFU maxmemory policy is selected, idle time not tracked. Please note
                    that when switching between policies at runtime LRU and LFU data will take some time to adjust.
                """);
    }
}
