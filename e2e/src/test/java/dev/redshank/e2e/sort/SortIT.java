package dev.redshank.e2e.sort;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the differential test cannot judge. */
class SortIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void ordersByTextWeightsWithMissingAndExpiredOnesFirst() {
        Wire wire = SERVERS.redshank("--enable-debug-command", "yes").connect();
        wire.run("DEBUG SET-ACTIVE-EXPIRE 0");
        wire.run("RPUSH list a b c d e");
        wire.run("HSET of-a name pear");
        wire.run("HSET of-b name apple");
        wire.run("HSETEX of-d PX 1 FIELDS 1 name zucchini");
        wire.run("HSET of-e name apple");

        eventually(() -> assertThat(wire.run("SORT list BY of-*->name ALPHA")).isEqualTo("*[$c, $d, $b, $e, $a]"));
        assertThat(wire.run("SORT_RO list BY of-*->name ALPHA DESC LIMIT 0 2")).isEqualTo("*[$a, $e]");
    }

    @Test
    void refusesPatternsOfOtherSlotsAndRoutesByTheDestination() {
        Server node = SERVERS.redshank("--cluster-enabled", "yes");
        Wire wire = node.connect();
        wire.run("CLUSTER ADDSLOTSRANGE 0 16383");
        eventually(() -> assertThat(wire.run("RPUSH {a}list 2 1")).isEqualTo(":2"));

        assertThat(wire.run("SORT {a}list BY w*")).startsWith("-ERR BY option of SORT denied in Cluster mode");
        assertThat(wire.run("SORT {a}list GET w*")).startsWith("-ERR GET option of SORT denied in Cluster mode");
        assertThat(wire.run("SORT {a}list BY nosort")).isEqualTo("*[$2, $1]");
        assertThat(wire.run("SORT {a}list STORE {a}sorted")).isEqualTo(":2");
        assertThat(wire.run("SORT {a}list STORE elsewhere")).startsWith("-CROSSSLOT");
        assertThat(wire.run("COMMAND GETKEYS SORT k STORE x BY store STORE store DESC"))
                .isEqualTo("*[$k, $store]");
    }

    @Test
    void refusesPatternsToAUserWhoMayNotReadEveryKey() {
        Wire wire = SERVERS.redshank().connect();
        wire.run("RPUSH list 2 1");
        wire.run("ACL SETUSER narrow on nopass +@all ~list");
        assertThat(wire.run("AUTH narrow any")).isEqualTo("+OK");

        assertThat(wire.run("SORT list")).isEqualTo("*[$1, $2]");
        assertThat(wire.run("SORT list BY w*")).contains("BY option of SORT denied due to insufficient ACL");
        assertThat(wire.run("SORT_RO list GET w*")).contains("GET option of SORT denied due to insufficient ACL");
        assertThat(wire.run("SORT list STORE other")).startsWith("-NOPERM");
    }
}
