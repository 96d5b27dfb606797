package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ExpiryControlTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aReplicaHidesAnExpiredKeyUntilItsPrimaryDeletesIt() {
        RigNode primary = rig.start();
        RigNode replica = rig.start("replicaof 127.0.0.1 " + primary.port());
        rig.await("the link", () -> "up".equals(replica.info("master_link_status")));
        primary.client().run("DEBUG SET-ACTIVE-EXPIRE 0", "MULTI", "SET k v PX 50", "SET other v", "EXEC", "WAIT 1 0");
        rig.advance(500);
        assertThat(replica.call("GET k")).isNull();
        assertThat(replica.call("DBSIZE")).isEqualTo(2L);
        primary.client().run("GET k", "WAIT 1 0");
        assertThat(replica.call("DBSIZE")).isEqualTo(1L);
    }

    @Test
    void anImportSourceSeesExpiredKeysThatOtherClientsDoNot() {
        RigNode node = rig.start();
        RigClient source = node.connect().run("CLIENT IMPORT-SOURCE ON", "SET n 5 PX 10");
        rig.advance(500);
        assertThat(node.call("GET n")).isNull();
        assertThat(source.call("GET n")).isEqualTo("5");
        assertThat(node.call("INCR n")).isEqualTo(1L);
    }

    @Test
    void expiryGoesOnOnceTheImportSourceHasLeft() {
        RigNode node = rig.start();
        RigClient source = node.connect().run("CLIENT IMPORT-SOURCE ON", "SET k v", "PEXPIREAT k 1");
        rig.advance(500);
        assertThat(node.call("DBSIZE")).isEqualTo(1L);
        source.close();
        rig.advance(500);
        assertThat(node.call("DBSIZE")).isEqualTo(0L);
    }
}
