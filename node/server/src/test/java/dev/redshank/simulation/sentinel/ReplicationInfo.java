package dev.redshank.simulation.sentinel;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.Map;
import java.util.stream.Collectors;

/** What a server says in INFO REPLICATION. */
record ReplicationInfo(Map<String, String> fields) {
    /** It asks again if the connection ends, because a sentinel disconnects the clients of a server that it repoints. */
    static ReplicationInfo of(Rig rig, RigNode server) {
        RigClient client = server.client().send("INFO replication");
        rig.await("INFO from " + server.ip(), () -> client.hasReply() || client.isClosed());
        if (!client.hasReply()) {
            return of(rig, server);
        }
        return new ReplicationInfo(((String) client.receive())
                .lines()
                .map(line -> line.split(":", 2))
                .filter(field -> field.length == 2)
                .collect(Collectors.toMap(field -> field[0], field -> field[1])));
    }

    boolean isPrimary() {
        return fields.get("role").equals("master");
    }

    boolean linkIsUp() {
        return "up".equals(fields.get("master_link_status"));
    }

    boolean refusesPrimaryWithLessData() {
        return "source_behind".equals(fields.get("master_sync_refusal"));
    }

    String primaryHost() {
        return fields.get("master_host");
    }
}
