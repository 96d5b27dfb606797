package dev.redshank.feature.acl;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AccessControlTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void requirepassAsksEveryNewConnectionToLogIn() {
        play(rig.start("requirepass secret"), """
                GET k -> (error) NOAUTH Authentication required.
                AUTH wrong -> (error) WRONGPASS invalid username-password pair or user is disabled.
                AUTH a b c -> (error) ERR syntax error
                AUTH secret -> OK
                CONFIG SET requirepass other
                b: AUTH secret -> (error) WRONGPASS ...
                b: AUTH default other -> OK
                b: RESET
                b: GET k -> (error) NOAUTH ...
                CONFIG SET requirepass ""
                c: GET k -> nil
                c: AUTH x -> (error) ERR AUTH <password> called without any password configured for the default user...
                """);
    }

    @Test
    void anUnknownOrDisabledUserCannotLogIn() {
        play(rig.start(), """
                ACL SETUSER u off >p +@all
                AUTH u p -> (error) WRONGPASS ...
                AUTH nobody p -> (error) WRONGPASS ...
                ACL WHOAMI -> default
                ACL SETUSER u on
                AUTH u p
                ACL WHOAMI -> u
                """);
    }

    @Test
    void commandsAreCheckedByNameSubcommandAndFirstArgument() {
        play(rig.start(), """
                ACL SETUSER u on nopass ~* +@string -append +client|id +select|1
                b: AUTH u x
                b: SET k v -> OK
                b: APPEND k v -> (error) NOPERM User u has no permissions to run the 'append' command
                b: CLIENT ID -> ...
                b: CLIENT LIST -> (error) NOPERM User u has no permissions to run the 'client|list' command
                b: SELECT 1 -> OK
                b: SELECT 2 -> (error) NOPERM ...
                b: PING -> (error) NOPERM ...
                """);
    }

    @Test
    void keysAreCheckedForReadingAndWritingApart() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all %R~r* %W~w* ~both
                b: AUTH u x
                b: GET r1 -> nil
                b: SET r1 v -> (error) NOPERM No permissions to access a key
                b: SET w1 v -> OK
                b: GET w1 -> (error) NOPERM ...
                b: SET w1 v GET -> (error) NOPERM ...
                b: STRLEN w1 -> 1
                b: COPY r1 w2 -> 0
                b: MGET both other -> (error) NOPERM ...
                """);
    }

    @Test
    void oneSelectorMustAllowTheWholeRequest() {
        play(rig.start(), """
                ACL SETUSER u on nopass +mget ~a (+mget +set ~b)
                ACL DRYRUN u MGET a -> OK
                ACL DRYRUN u SET b v -> OK
                ACL DRYRUN u MGET a b -> "User u has no permissions to access the 'b' key"
                ACL DRYRUN u SET a v -> "User u has no permissions to access the 'a' key"
                ACL DRYRUN u DEL a -> "User u has no permissions to run the 'del' command"
                ACL DRYRUN nobody GET a -> (error) ERR User 'nobody' not found
                ACL DRYRUN u NOPE -> (error) ERR Command 'NOPE' not found
                ACL DRYRUN u GET -> (error) ERR wrong number of arguments for 'get' command
                """);
    }

    @Test
    void aChannelMustMatchAndAPatternMustBeListedLiterally() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all &news.*
                b: AUTH u x
                b: PUBLISH news.1 m -> 0
                b: SPUBLISH other m -> (error) NOPERM No permissions to access a channel
                b: PUBSUB NUMPAT -> 0
                b: SUBSCRIBE news.1 other -> (error) NOPERM ...
                b: PSUBSCRIBE news.1* -> (error) NOPERM ...
                b: PSUBSCRIBE news.* -> [psubscribe, "news.*", 1]
                """);
    }

    @Test
    void sortPatternsNeedReadAccessToEveryKey() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all ~list
                b: AUTH u x
                b: SORT list BY w* -> (error) ERR BY option of SORT denied due to insufficient ACL permissions.
                ACL SETUSER u %R~*
                b: SORT list BY w* -> []
                """);
    }

    @Test
    void aTransactionIsCheckedAgainAtExec() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all ~k &c
                b: AUTH u x
                b: MULTI
                b: INCR k
                b: GET k
                b: PUBLISH c m
                ACL SETUSER u -incr resetkeys resetchannels
                b: EXEC -> [(error) NOPERM ACLs rules changed...subcommand, (error) NOPERM ...specified keys, (error) NOPERM ...used as arguments]
                ACL LOG 1 -> [[count, 1, reason, channel, context, multi, object, c, ...
                """);
    }

    @Test
    void aScriptRunsWithItsCallersPermissions() {
        play(rig.start(), """
                ACL SETUSER u on nopass +eval +get ~a
                b: AUTH u x
                b: EVAL "return redis.call('get', 'a')" 0 -> nil
                b: EVAL "return redis.call('get', 'b')" 0 -> (error) ERR ACL failure in script: No permissions to access a key...
                b: EVAL "return {redis.acl_check_cmd('get', 'a'), redis.acl_check_cmd('del', 'a')}" 0 -> [1, nil]
                ACL LOG -> [[count, 1, reason, key, context, lua, object, b, username, u, ...
                """);
    }

    @Test
    void losingAChannelClosesItsSubscribers() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all &a &b
                a: AUTH u x
                b: AUTH u x
                a: SUBSCRIBE a
                b: SUBSCRIBE b
                ACL SETUSER u resetchannels &a
                b: -> (closed)
                PUBLISH a m -> 1
                """);
    }

    @Test
    void deletingAUserClosesItsConnectionsAfterTheCallersReply() {
        play(rig.start(), """
                ACL SETUSER u on nopass +@all
                a: AUTH u x
                b: AUTH u x
                ACL DELUSER default -> (error) ERR The 'default' user cannot be removed
                a: ACL DELUSER u nobody -> 1
                a: -> (closed)
                b: -> (closed)
                ACL USERS -> [default]
                """);
    }

    @Test
    void theLogMergesRepeatsAndKeepsTheNewest() {
        play(rig.start("acllog-max-len 2"), """
                ACL SETUSER u on nopass
                b: AUTH u x
                b: GET k -> (error) NOPERM ...
                b: GET k -> (error) NOPERM ...
                ACL LOG -> [[count, 2, reason, command, context, toplevel, object, get, username, u, ...entry-id, 0, ...
                b: AUTH nobody x -> (error) WRONGPASS ...
                b: PING -> (error) NOPERM ...
                ACL LOG 9 -> [[count, 1, ...object, ping, ...], [count, 1, reason, auth, ...username, nobody, ...]]
                INFO stats -> ...acl_access_denied_auth:1...acl_access_denied_cmd:3...
                ACL LOG 1 2 -> (error) ERR unknown subcommand or wrong number of arguments for 'LOG'...
                ACL LOG RESET -> OK
                ACL LOG -> []
                """);
    }

    @Test
    void aDenialAMinuteLaterIsANewEntry() {
        RigClient client = rig.start().client();
        client.error("AUTH nobody x");
        rig.advance(61_000);
        client.error("AUTH nobody x");
        assertThat(client.list("ACL LOG")).hasSize(2);
    }

    @Test
    void categoriesAreListed() {
        play(rig.start(), """
                ACL CAT -> [keyspace, read, write, ...scripting...]
                ACL CAT hyperloglog -> [...pfadd...]
                ACL CAT nope -> (error) ERR Unknown category 'nope'
                ACL CAT a b -> (error) ERR unknown subcommand or wrong number of arguments for 'CAT'...
                """);
    }

    @Test
    void genpassGivesFourBitsForEachDigit() {
        RigClient client = rig.start().client();
        assertThat(client.text("ACL GENPASS")).matches("[0-9a-f]{64}").isNotEqualTo(client.text("ACL GENPASS"));
        assertThat(client.text("ACL GENPASS 5")).hasSize(2);
        assertThat(client.error("ACL GENPASS 0")).contains("a positive number up to 4096");
        assertThat(client.error("ACL GENPASS 4097")).contains("a positive number up to 4096");
    }

    @Test
    void aUserCanBeKeptToSomeDatabases() {
        play(rig.start(), """
                ACL SETUSER u on nopass ~* +@all db=1,2
                b: AUTH u x
                b: GET k -> (error) NOPERM No permissions to access database
                b: SELECT 3 -> (error) NOPERM ...
                b: SELECT 1
                b: SET k v
                b: MOVE k 0 -> (error) NOPERM ...
                b: COPY k other DB 0 -> (error) NOPERM ...
                b: SWAPDB 1 0 -> (error) NOPERM ...
                b: FLUSHALL -> (error) NOPERM ...
                b: EVAL "redis.call('select', 0) return redis.call('get', 'k')" 0 -> (error) ERR ACL failure in script...
                b: MOVE k 2 -> 1
                c: AUTH u x
                c: MULTI
                c: SELECT 2
                c: GET k
                c: EXEC -> [OK, v]
                ACL SETUSER u resetdbs
                c: GET k -> (error) NOPERM ...
                ACL SETUSER u alldbs
                c: SELECT 0
                """);
    }

    @Test
    void aRuleForACommandThatOnlyRedisHasIsKeptButAMisspeltOneIsRefused() {
        play(rig.start(), """
                ACL SETUSER u +@all -vadd -json.set -@search
                ACL LIST -> [..., "user u off ... +@all -vadd -json.set -@search"]
                ACL SETUSER u -flushal -> (error) ERR ...Unknown command...
                """);
    }
}
