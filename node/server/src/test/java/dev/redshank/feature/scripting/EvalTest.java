package dev.redshank.feature.scripting;

import static dev.redshank.rig.Following.awaitCaughtUp;
import static dev.redshank.rig.Following.startReplica;
import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigCluster;
import dev.redshank.rig.RigNode;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class EvalTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aScriptGetsItsKeysAndArguments() {
        play(rig.start(), """
                EVAL "return {KEYS, ARGV}" 2 a b c -> [[a, b], [c]]
                EVAL "return 1" 2 a -> (error) ERR Number of keys can't be greater than number of args
                EVAL "return 1" -1 -> (error) ERR Number of keys can't be negative
                """);
    }

    @Test
    void aScriptIsCachedByItsDigestUntilAFlush() {
        play(rig.start(), """
                SCRIPT LOAD "return 1" -> e0e1f9fabfc9d4800c877a703b823ac0578ff8db
                EVALSHA E0E1F9FABFC9D4800C877A703B823AC0578FF8DB 0 -> 1
                SCRIPT EXISTS e0e1f9fabfc9d4800c877a703b823ac0578ff8db short -> [1, 0]
                SCRIPT FLUSH NOW -> (error) ERR SCRIPT FLUSH only support SYNC|ASYNC option
                SCRIPT FLUSH ASYNC
                EVALSHA e0e1f9fabfc9d4800c877a703b823ac0578ff8db 0 -> (error) NOSCRIPT No matching script...
                EVALSHA short 0 -> (error) NOSCRIPT No matching script...
                """);
    }

    @Test
    void onlyScriptsThatWereNeverLoadedAreEvicted() {
        RigNode node = rig.start();
        RigClient client = node.client().run("EVAL 'return 1' 0", "EVAL 'return 2' 0");
        String loaded = client.text("SCRIPT LOAD 'return 1'");
        IntStream.range(100, 600).forEach(i -> client.run("EVAL 'return " + i + "' 0"));
        assertThat(node.info("evicted_scripts")).isEqualTo("1");
        assertThat(node.info("number_of_cached_scripts")).isEqualTo("501");
        assertThat(client.number("EVALSHA " + loaded + " 0")).isOne();
    }

    @Test
    void theDebuggerSaysThatItIsNotImplemented() {
        play(rig.start(), """
                SCRIPT DEBUG NO -> OK
                SCRIPT DEBUG YES -> (error) ERR the Lua debugger is not implemented
                SCRIPT DEBUG MAYBE -> (error) ERR Use SCRIPT DEBUG YES/SYNC/NO
                """);
    }

    @Test
    void selectInAScriptLeavesTheCallersDatabase() {
        play(rig.start(), """
                EVAL "redis.call('select', 1); redis.call('set', 'k', 'v')" 0
                GET k -> nil
                SELECT 1
                EVAL "return redis.call('get', 'k')" 0 -> v
                """);
    }

    @Test
    void aBadShebangIsRefused() {
        play(rig.start(), """
                EVAL "#!lua" 0 -> (error) ERR Invalid script shebang
                EVAL "#!js\\nreturn 1" 0 -> (error) ERR Unexpected engine in script shebang: #!js
                EVAL "#!lua x=y\\nreturn 1" 0 -> (error) ERR Unknown lua shebang option: x=y
                EVAL "#!lua flags=fast\\nreturn 1" 0 -> (error) ERR Unexpected flag in script shebang: fast
                EVAL "#!lua flags=\\nerror('x')" 0 -> (error) ERR user_script:2: x...
                """);
    }

    @Test
    void aReadOnlyScriptCannotWrite() {
        play(rig.start(), """
                EVAL_RO "return redis.call('set', 'k', 'v')" 0 -> (error) ERR Write commands are not allowed from read-only scripts...
                EVAL "#!lua flags=no-writes\\nreturn redis.call('publish', 'c', 'm')" 0 -> (error) ERR Write commands are not allowed...
                EVAL_RO "#!lua\\nreturn 1" 0 -> (error) ERR Can not execute a script with write flag using *_ro command.
                EVAL_RO "#!lua flags=no-writes\\nreturn 1" 0 -> 1
                """);
    }

    @Test
    void flagsDecideWhatRunsOverMaxmemory() {
        play(rig.start("maxmemory 1"), """
                EVAL "return redis.call('get', 'k')" 0 -> nil
                EVAL "return redis.call('set', 'k', 'v')" 0 -> (error) OOM command not allowed...
                EVAL "redis.call('del', 'k'); return redis.call('set', 'k', 'v')" 0 -> OK
                EVAL "#!lua\\nreturn 1" 0 -> (error) OOM ...
                EVAL "#!lua flags=no-writes\\nreturn 1" 0 -> 1
                EVAL "#!lua flags=allow-oom\\nreturn redis.call('set', 'k', 'v')" 0 -> OK
                """);
    }

    @Test
    void flagsDecideWhatRunsOnAReplica() {
        play(rig.start("replicaof 127.0.0.1 1"), """
                EVAL "return redis.call('set', 'k', 'v')" 0 -> (error) READONLY ...
                EVAL "#!lua\\nreturn 1" 0 -> (error) READONLY ...
                CONFIG SET replica-serve-stale-data no
                EVAL "return 1" 0 -> (error) MASTERDOWN ...
                EVAL "#!lua flags=no-writes,allow-stale\\nreturn redis.call('echo', 'x')" 0 -> x
                EVAL "#!lua flags=no-writes,allow-stale\\nreturn redis.call('get', 'k')" 0 -> (error) ERR Can not execute the command on a stale...
                """);
    }

    @Test
    void inAClusterAScriptKeepsToThisNodesKeys() {
        RigCluster cluster = new RigCluster(rig, 2, 0);
        // The keys b and c hash to different slots of the first shard, and a to the second shard.
        // Redis 7.0 and Valkey refuse the same calls, but word the errors for MGET and for a down cluster differently.
        play(cluster.primary(0), """
                EVAL "return redis.call('get', 'a')" 0 -> (error) ERR Script attempted to access a non local key in a cluster node...
                EVAL "return redis.call('mget', 'b', 'c')" 0 -> (error) ERR Command 'mget' in script attempted to access keys that...
                EVAL "return redis.call('get', 'c')" 1 b -> nil
                EVAL "#!lua\\nreturn redis.call('get', 'b')" 1 b -> nil
                EVAL "#!lua\\nreturn redis.call('get', 'c')" 1 b -> (error) ERR Script attempted to access keys that do not hash...
                EVAL "#!lua flags=allow-cross-slot-keys\\nreturn redis.call('get', 'c')" 1 b -> nil
                EVAL "#!lua flags=no-cluster\\nreturn 1" 0 -> (error) ERR Can not run script on cluster, 'no-cluster' flag is set.
                CLUSTER DELSLOTS 0
                EVAL "return redis.call('get', 'b')" 0 -> (error) ERR Script attempted to access a key while the cluster is down...
                """);
    }

    @Test
    void aScriptsEffectsReachTheReplicaAndTheAofEvenIfItFails() {
        RigNode primary = rig.start("appendonly yes");
        RigNode replica = startReplica(rig, primary);
        primary.client().error("EVAL \"redis.call('set', 'k', redis.call('time')[2]); error('late')\" 0");
        awaitCaughtUp(rig, replica, primary);
        Object value = primary.call("GET k");

        assertThat(replica.call("GET k")).isNotNull().isEqualTo(value);
        assertThat(replica.info("number_of_cached_scripts")).isEqualTo("0");
        assertThat(primary.restart().call("GET k")).isEqualTo(value);
    }

    @Test
    void aCachedScriptCanBeShown() {
        play(rig.start(), """
                SCRIPT LOAD "return 1" -> $sha
                SCRIPT SHOW $sha -> "return 1"
                SCRIPT FLUSH
                SCRIPT SHOW $sha -> (error) NOSCRIPT No matching script.
                """);
    }
}
