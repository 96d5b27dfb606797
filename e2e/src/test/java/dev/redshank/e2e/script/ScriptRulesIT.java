package dev.redshank.e2e.script;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Scripts and the rest of the node: replication, restarts, memory, MONITOR and cluster slots. */
class ScriptRulesIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final String LIBRARY = "#!lua name=lib\nredis.register_function{function_name = 'get',"
            + " flags = {'no-writes'}, callback = function(keys) return redis.call('get', keys[1]) end}";
    private static final String SET = "return redis.call('set', 'k', 1)";

    @Test
    void effectsAndFunctionsReachAValkeyReplica() {
        Server node = SERVERS.redshank("--repl-diskless-sync-delay", "0");
        node.call("FUNCTION", "LOAD", LIBRARY);
        Server replica = SERVERS.start(Product.VALKEY, "--replicaof", Server.HOST, "" + node.port());
        eventually(() -> assertThat(replica.info("master_link_status")).isEqualTo("up"));

        String script = "local t = redis.call('time')[2] redis.call('set', 'k', t) redis.call('incr', 'n') return t";
        Reply time = node.call("EVAL", script, 0);
        node.call("EVAL", "redis.call('incr', 'n') error('late')", 0);
        eventually(() -> assertThat(replica.call("GET", "n")).hasToString("$2"));
        assertThat(replica.call("FCALL", "get", 1, "k")).isEqualTo(time);
        assertThat(replica.info("number_of_cached_scripts")).isEqualTo("0");

        node.call("FUNCTION", "DELETE", "lib");
        eventually(() -> assertThat(replica.call("FUNCTION", "LIST")).hasToString("*[]"));
        assertThat(node.call("EVAL", "redis.set_repl(redis.REPL_AOF)", 0).text())
                .contains("supports only REPL_ALL");
        assertThat(node.call("SCRIPT", "DEBUG", "YES").text()).contains("not implemented");
    }

    @Test
    void aReplicaTakesFunctionsAndRefusesWrites() {
        Server primary = SERVERS.start(Product.REDIS, "--repl-diskless-sync-delay", "0");
        primary.call("FUNCTION", "LOAD", LIBRARY);
        primary.call("SET", "k", "v");
        Server node = SERVERS.redshank("--replicaof", Server.HOST, "" + primary.port());
        eventually(() -> assertThat(node.call("FCALL", "get", 1, "k")).hasToString("$v"));
        assertThat(node.call("EVAL", SET, 0).text()).startsWith("READONLY");
        assertThat(node.call("EVAL", "#!lua\nreturn 1", 0).text()).startsWith("READONLY");

        node.call("CONFIG", "SET", "replica-serve-stale-data", "no");
        primary.kill();
        eventually(() -> assertThat(node.call("EVAL", "return 1", 0).text()).startsWith("MASTERDOWN"));
        String stale = "#!lua flags=no-writes,allow-stale\n";
        assertThat(node.call("EVAL", stale + "return 1", 0)).hasToString(":1");
        assertThat(node.call("EVAL", stale + "return redis.call('get', 'k')", 0).text())
                .contains("stale replica");
    }

    @Test
    void memoryRulesFollowTheFlagsAndCallsAreObserved() {
        Server node = SERVERS.redshank("--maxmemory", "1");
        assertThat(node.info("used_memory_vm_total")).isEqualTo("0");
        assertThat(node.call("EVAL", SET, 0).text()).startsWith("OOM");
        assertThat(node.info("errorstat_OOM")).isEqualTo("count=1");
        assertThat(node.info("cmdstat_eval")).endsWith("failed_calls=1");
        assertThat(node.call("EVAL", SET.replace("call", "pcall"), 0).text()).startsWith("OOM");
        assertThat(node.info("errorstat_OOM")).isEqualTo("count=2");
        assertThat(node.call("EVAL", "#!lua\nreturn 1", 0).text()).startsWith("OOM");
        assertThat(node.call("EVAL", "#!lua flags=no-writes\nreturn 1", 0)).hasToString(":1");
        assertThat(node.call("EVAL", "redis.call('del', 'k') " + SET, 0)).hasToString("+OK");
        try (Wire monitor = node.connect()) {
            monitor.call("MONITOR");
            assertThat(node.call("EVAL", "#!lua flags=allow-oom\n" + SET, 0)).hasToString("+OK");
            assertThat(monitor.read().text()).contains("\"EVAL\"");
            assertThat(monitor.read().text()).endsWith("[0 lua] \"set\" \"k\" \"1\"");
        }
    }

    @Test
    void callsNeedTheCallersPermissions() {
        Server node = SERVERS.redshank();
        node.call("ACL", "SETUSER", "app", "on", "nopass", "+eval", "+set", "~k");
        try (Wire wire = node.connect()) {
            wire.call("AUTH", "app", "any");
            String checks = "return {redis.acl_check_cmd('set', 'k', 1), redis.acl_check_cmd('set', 'x', 1)}";
            assertThat(wire.call("EVAL", checks, 0)).hasToString("*[:1, $(nil)]");
            assertThat(node.call("ACL", "LOG")).hasToString("*[]");
            assertThat(wire.call("EVAL", SET, 0)).hasToString("+OK");
            assertThat(wire.call("EVAL", "return redis.call('get', 'k')", 0).text())
                    .startsWith("ERR ACL failure in script: User app has no permissions to run the 'get' command");
            assertThat(node.call("ACL", "LOG").get(0).asMap().get("context")).hasToString("$lua");
        }
    }

    @Test
    void keysMustBeInSlotsThatTheNodeServes() {
        Server node = SERVERS.redshank("--cluster-enabled", "yes", "--cluster-require-full-coverage", "no");
        node.call("CLUSTER", "ADDSLOTSRANGE", 0, 8000);
        eventually(() -> assertThat(node.call("EVAL", SET, 0)).hasToString("+OK"));
        String twoSlots = "redis.call('get', 'b') return redis.call('get', 'k')";
        assertThat(node.call("EVAL", twoSlots, 0)).hasToString("$1");
        assertThat(node.call("EVAL", "#!lua\n" + twoSlots, 0).text()).contains("do not hash to the same slot");
        assertThat(node.call("EVAL", "#!lua flags=allow-cross-slot-keys\n" + twoSlots, 0))
                .hasToString("$1");
        assertThat(node.call("EVAL", "return redis.call('mget', 'b', 'k')", 0).text())
                .contains("don't hash to the same slot");
        assertThat(node.call("EVAL", "return redis.call('get', 'a')", 0).text())
                .startsWith("ERR Script attempted to access");
        assertThat(node.call("EVAL", "#!lua flags=no-cluster\n", 0).text()).contains("'no-cluster' flag is set");
    }
}
