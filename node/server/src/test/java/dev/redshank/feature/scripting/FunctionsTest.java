package dev.redshank.feature.scripting;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class FunctionsTest {
    @AutoClose
    private final Rig rig = new Rig();

    private static final String LOAD =
            "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\"";

    @Test
    void aFunctionIsCalledWithItsKeysAndArguments() {
        play(rig.start(), """
                FUNCTION LOAD "#!lua name=l\\nredis.register_function('f', function(k, a) return {k, a} end)" -> l
                FCALL F 1 a b -> [[a], [b]]
                FCALL f x -> (error) ERR Bad number of keys provided
                FCALL_RO f 0 -> (error) ERR Can not execute a script with write flag using *_ro command.
                FUNCTION STATS -> [running_script, nil, engines, [LUA, [libraries_count, 1, functions_count, 1]]]
                FUNCTION DELETE l -> OK
                FUNCTION DELETE l -> (error) ERR Library not found
                FCALL f 0 -> (error) ERR Function not found
                """);
    }

    @Test
    void listDescribesTheLibrariesThatMatch() {
        play(rig.start(), """
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{function_name='f', callback=function() end, description='d', flags={'no-writes'}}"
                FUNCTION LIST -> [[library_name, l, engine, LUA, functions, [[name, f, description, d, flags, [no-writes]]]]]
                FCALL_RO f 0 -> nil
                FUNCTION LIST LIBRARYNAME L* WITHCODE -> [[library_name, l, ...library_code, "#!lua name=l...]]
                FUNCTION LIST LIBRARYNAME x -> []
                FUNCTION LIST LIBRARYNAME -> (error) ERR library name argument was not given
                FUNCTION LIST WITHCODE WITHCODE -> (error) ERR Unknown argument WITHCODE
                """);
    }

    @Test
    void aLibraryIsReplacedOnlyOnRequestAndOnlyByOneThatLoads() {
        play(rig.start(), """
                FUNCTION LOAD "#!lua name=l\\nredis.register_function('f', function() return 1 end)"
                FUNCTION LOAD "#!lua name=l\\nredis.register_function('g', function() end)" -> (error) ERR Library 'l' already exists
                FUNCTION LOAD "#!lua name=m\\nredis.register_function('f', function() end)" -> (error) ERR Function f already exists
                FUNCTION LOAD REPLACE "#!lua name=l\\n(" -> (error) ERR Error compiling function: ...
                FCALL f 0 -> 1
                FUNCTION LOAD REPLACE "#!lua name=l\\nredis.register_function('f', function() return 2 end)"
                FCALL f 0 -> 2
                """);
    }

    @Test
    void badMetadataIsRefused() {
        play(rig.start(), """
                FUNCTION LOAD NOW x -> (error) ERR Unknown option given: NOW
                FUNCTION LOAD "return 1" -> (error) ERR Missing library metadata
                FUNCTION LOAD "#!lua name=l" -> (error) ERR Invalid library metadata
                FUNCTION LOAD "#!lua\\n" -> (error) ERR Library name was not given
                FUNCTION LOAD "#!lua x=y\\n" -> (error) ERR Invalid metadata value given: x=y
                FUNCTION LOAD "#!lua name=a name=b\\n" -> (error) ERR Invalid metadata value, name argument was given multiple times
                FUNCTION LOAD "#!lua name=a-b\\n" -> (error) ERR Library names can only contain letters, numbers, or underscores(_)...
                FUNCTION LOAD "#!js name=l\\n" -> (error) ERR Engine 'js' not found
                """);
    }

    @Test
    void badRegistrationsAreRefused() {
        play(rig.start(), """
                FUNCTION LOAD "#!lua name=l\\n" -> (error) ERR No functions registered
                FUNCTION LOAD "#!lua name=l\\nredis.call('ping')" -> (error) ERR Error registering functions: ...variable 'call'...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function()" -> (error) ERR ...wrong number of arguments to redis.register...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function('f')" -> (error) ERR ...only applicable to Lua table...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function({}, 1)" -> (error) ERR ...first argument ... must be a string...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function('f', 1)" -> (error) ERR ...second argument ... must be a function...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{x=1}" -> (error) ERR ...unknown argument given to...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{}" -> (error) ERR ...must get a function name argument...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{function_name='f'}" -> (error) ERR ...must get a callback argument...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{callback=1}" -> (error) ERR ...callback ... must be a function...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{flags=1}" -> (error) ERR ...flags ... must be a table...
                FUNCTION LOAD "#!lua name=l\\nredis.register_function{flags={'x'}}" -> (error) ERR ...unknown flag given...
                FUNCTION LOAD "#!lua name=l\\nfor i = 1, 2 do redis.register_function('f', function() end) end" -> (error) ERR ...already exists...
                FUNCTION LIST -> []
                """);
    }

    @Test
    void aDumpIsRestoredAsItsPolicySays() {
        RigClient client = rig.start().client().run(LOAD);
        String dump = client.text("FUNCTION DUMP");
        client.run(LOAD.replace("name=l", "name=m").replace("'f'", "'g'"));

        assertThat(client.call(List.of("FUNCTION", "RESTORE", dump)))
                .isEqualTo(new ErrorLine("ERR Library l already exists"));
        assertThat(client.call(List.of("FUNCTION", "RESTORE", dump, "REPLACE"))).isEqualTo("OK");
        assertThat(client.list("FUNCTION LIST")).hasSize(2);
        assertThat(client.call(List.of("FUNCTION", "RESTORE", dump, "FLUSH"))).isEqualTo("OK");
        assertThat(client.list("FUNCTION LIST")).hasSize(1);
        assertThat(client.run("FUNCTION FLUSH SYNC").call(List.of("FUNCTION", "RESTORE", dump, "APPEND")))
                .isEqualTo("OK");
        assertThat(client.number("FCALL f 0")).isOne();
    }

    @Test
    void badOptionsOfFlushAndRestoreAreRefused() {
        play(rig.start(), """
                FUNCTION FLUSH NOW -> (error) ERR FUNCTION FLUSH only supports SYNC|ASYNC option
                FUNCTION FLUSH SYNC NOW -> (error) ERR unknown subcommand or wrong number of arguments for 'FLUSH'...
                FUNCTION RESTORE x -> (error) ERR DUMP payload version or checksum are wrong
                FUNCTION RESTORE x MERGE -> (error) ERR Wrong restore policy given...
                FUNCTION RESTORE x FLUSH NOW -> (error) ERR unknown subcommand or wrong number of arguments for 'RESTORE'...
                """);
    }

    @Test
    void librariesReachReplicasAndSurviveARestart() {
        RigNode primary = rig.start();
        RigNode replica = startReplica(rig, primary);
        primary.client().run(LOAD, "SAVE");
        awaitCaughtUp(rig, replica, primary);
        assertThat(replica.client().list("FUNCTION LIST")).hasSize(1);
        assertThat(primary.restart().call("FCALL f 0")).isEqualTo(1L);
    }
}
