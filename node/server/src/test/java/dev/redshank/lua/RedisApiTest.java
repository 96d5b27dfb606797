package dev.redshank.lua;

import static dev.redshank.rig.Transcript.play;
import static dev.redshank.rig.Transcript.playLua;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RedisApiTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void anErrorNamesTheScriptAndItsLine() {
        playLua(rig.start(), """
                return redis.call('incr') -> (error) ERR Wrong number of args calling Redis command from script script: ...@user_script:1.
                error('boom') -> (error) ERR user_script:1: boom script: ..., on @user_script:1.
                error({err = 'MY problem'}) -> (error) MY problem script: ...
                error({}) -> (error) ERR unknown error script: ...
                error(true) -> (error) ERR true script: ...
                error() -> (error) ERR nil script: ...
                return ( -> (error) ERR Error compiling script (new function): user_script:1: unexpected symbol near '<eof>'
                """);
    }

    @Test
    void aBadCallRaisesAnErrorThatPcallReturns() {
        playLua(rig.start(), """
                return redis.call() -> (error) ERR Please specify at least one argument for this redis lib call...
                return redis.call('nope') -> (error) ERR Unknown Redis command called from script...
                return redis.call('multi') -> (error) ERR This Redis command is not allowed from script...
                return redis.call('get', {}) -> (error) ERR Lua redis lib command arguments must be strings or integers...
                return redis.pcall('get', {}).err -> "ERR Lua redis lib command arguments must be strings or integers"
                return redis.pcall('nope') -> (error) ERR Unknown Redis command called from script
                return {pcall(redis.call, 'nope')} -> [nil, "ERR Unknown Redis command called from script"]
                """);
    }

    @Test
    void helpersMakeRepliesAndDigests() {
        playLua(rig.start(), """
                return redis.status_reply('fine') -> fine
                return redis.error_reply('-MY problem') -> (error) MY problem
                return redis.error_reply('problem') -> (error) ERR problem
                return redis.error_reply(1) -> (error) ERR wrong number or type of arguments
                return redis.status_reply() -> (error) ERR wrong number or type of arguments
                return redis.sha1hex('abc') -> a9993e364706816aba3e25717850c26c9cd0d89d
                return redis.sha1hex({}) -> da39a3ee5e6b4b0d3255bfef95601890afd80709
                return redis.replicate_commands() -> 1
                return redis.set_repl(redis.REPL_ALL) -> nil
                return server.call('ping') -> PONG
                """);
    }

    @Test
    void helpersCheckTheirArguments() {
        playLua(rig.start(), """
                redis.sha1hex() -> (error) ERR wrong number of arguments...
                redis.setresp() -> (error) ERR redis.setresp() requires one argument...
                redis.setresp(4) -> (error) ERR RESP version must be 2 or 3...
                redis.set_repl(9) -> (error) ERR Invalid replication flags...
                redis.log(1) -> (error) ERR redis.log() requires two arguments or more...
                redis.log('x', 'y') -> (error) ERR First argument must be a number (log level)...
                redis.log(4, 'y') -> (error) ERR Invalid debug level...
                redis.log(-1, 'y') -> (error) ERR Invalid debug level...
                redis.acl_check_cmd('nope') -> (error) ERR Invalid command passed to redis.acl_check_cmd()...
                """);
    }

    @Test
    void writesCanBeLoggedEverywhereOrNowhere() {
        try (Transcript transcript = new Transcript()) {
            transcript.check("""
                EVAL "redis.set_repl(redis.REPL_NONE) redis.call('set','a',1) redis.set_repl(redis.REPL_ALL) redis.call('set','b',1)" 0
                (log) -> set b 1
                EVAL "redis.set_repl(redis.REPL_NONE) redis.call('incr','a') error('stop')" 0 -> (error) ERR ...stop...
                INCR a -> 3
                (log) -> INCR a
                EVAL "redis.set_repl(redis.REPL_AOF)" 0 -> (error) ERR redis.set_repl() supports only REPL_ALL and REPL_NONE...
                DEBUG SET-ACTIVE-EXPIRE 0
                SET brief v PX 5
                (10 ms pass)
                EVAL "redis.set_repl(redis.REPL_NONE) return redis.call('get','brief')" 0 -> nil
                (log) -> UNLINK brief
                """);
        }
    }

    @Test
    void logWritesItsTextArgumentsToTheNodesLog() {
        RigNode node = rig.start();
        playLua(node, "redis.log(redis.LOG_WARNING, 'a', {}, 1) -> nil");
        assertThat(node.log()).endsWith("a 1");
    }

    @Test
    void aCommandsErrorIsCountedOnce() {
        play(rig.start(), """
                EVAL "return redis.call('lpop', 'k', -1)" 0 -> (error) ERR ...
                EVAL "return redis.pcall('lpop', 'k', -1)" 0 -> (error) ERR ...
                INFO errorstats -> ...errorstat_ERR:count=2...
                """);
    }

    @Test
    void aSeedGivesTheSameRandomNumbersAsInRedis() {
        playLua(rig.start(), """
                math.randomseed(7); return {math.random(100), math.random(5, 9), math.random() * 1000} -> [27, 8, 265]
                math.random(0) -> (error) ERR ...bad argument #1 to 'random' (interval is empty)...
                math.random(1, 2, 3) -> (error) ERR ...wrong number of arguments...
                """);
    }
}
