package dev.redshank.lua;

import static dev.redshank.rig.Transcript.play;
import static dev.redshank.rig.Transcript.playLua;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ConversionTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void luaValuesBecomeResp2Replies() {
        playLua(rig.start(), """
                return {1, 'a', {2}, true, false} -> [1, a, [2], 1, nil]
                return {3.9, -3.9} -> [3, -3]
                return {1, nil, 3} -> [1]
                return function() end -> nil
                return {ok = 'fine'} -> fine
                return {err = 'MY problem'} -> (error) MY problem
                return {double = 1.5} -> "1.5"
                return {big_number = '12\\r\\n3'} -> "12  3"
                return {map = {a = 1}} -> [a, 1]
                return {set = {a = true}} -> [a]
                return {verbatim_string = {format = 'txt', string = 'hi'}} -> hi
                return {verbatim_string = {format = 'txt'}} -> []
                """);
    }

    @Test
    void aTableThatHoldsItselfIsCutOffAtADepthLimit() {
        RigClient client = rig.start().client().send("EVAL 'local t = {}; t[1] = t; return t' 0");
        rig.advance(10);
        assertThat(client.takeRaw()).isEqualTo("*1\r\n".repeat(1000) + "-ERR reached lua stack limit\r\n");
    }

    @Test
    void luaValuesBecomeResp3Replies() {
        play(rig.start(), """
                HELLO 3
                EVAL "return {true, false}" 0 -> [1, nil]
                EVAL "redis.setresp(3); return {true, false}" 0 -> [true, false]
                EVAL "return {{double = 1.5}, {map = {a = 1}}, {set = {a = true}}}" 0 -> [(double) 1.5, {a: 1}, (set) [a]]
                EVAL "return {verbatim_string = {format = 'txt', string = 'hi'}}" 0 -> hi
                """);
    }

    @Test
    void resp2RepliesBecomeLuaValues() {
        playLua(rig.start(), """
                return redis.call('set', 'k', 1.5).ok -> OK
                return redis.call('get', 'k') -> "1.5"
                return tostring(redis.call('get', 'missing')) -> "false"
                return tostring(redis.call('lpop', 'missing', 1)) -> "false"
                return type(redis.call('rpush', 'l', 'a', 'b')) -> number
                return redis.call('lrange', 'l', 0, -1)[2] -> b
                return redis.pcall('incr', 'l').err -> "WRONGTYPE Operation against a key holding the wrong kind of value"
                """);
    }

    @Test
    void resp3RepliesBecomeLuaValues() {
        playLua(rig.start(), """
                redis.setresp(3); return tostring(redis.call('get', 'missing')) -> "nil"
                redis.setresp(3); redis.call('hset', 'h', 'f', 'v'); return redis.call('hgetall', 'h').map.f -> v
                redis.setresp(3); redis.call('sadd', 's', 'm'); return tostring(redis.call('smembers', 's').set.m) -> "true"
                redis.setresp(3); return redis.call('zincrby', 'z', 1.5, 'm').double * 2 -> 3
                redis.setresp(3); return redis.call('info', 'server').verbatim_string.format -> txt
                return redis.call('hgetall', 'h')[1] -> f
                """);
    }
}
