package dev.redshank.simulation;

import dev.redshank.rig.ErrorLine;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import java.util.List;
import java.util.random.RandomGenerator;

/** Moves a slot as redis-cli does, and repeats each step that a fault makes fail. */
final class KeyByKeyMove {
    private static final int MAX_PAUSE_MS = 300;

    private final Rig rig;
    private final RandomGenerator random;
    private final Runnable betweenSteps;

    KeyByKeyMove(Rig rig, RandomGenerator random, Runnable betweenSteps) {
        this.rig = rig;
        this.random = random;
        this.betweenSteps = betweenSteps;
    }

    void run(int slot, Member source, Member target) {
        step(target, "CLUSTER SETSLOT " + slot + " IMPORTING " + source.id());
        step(source, "CLUSTER SETSLOT " + slot + " MIGRATING " + target.id());
        String keysInSlot = "CLUSTER GETKEYSINSLOT " + slot + " 1";
        for (List<?> keys = (List<?>) step(source, keysInSlot);
                !keys.isEmpty();
                keys = (List<?>) step(source, keysInSlot)) {
            step(source, "MIGRATE 127.0.0.1 " + target.node().port() + " " + keys.getFirst() + " 0 5000 REPLACE");
        }
        step(target, "CLUSTER SETSLOT " + slot + " NODE " + target.id());
        step(source, "CLUSTER SETSLOT " + slot + " NODE " + target.id());
    }

    private Object step(Member member, String command) {
        betweenSteps.run();
        Object[] reply = new Object[1];
        rig.await(command + " to succeed", () -> {
            rig.advance(random.nextInt(MAX_PAUSE_MS));
            RigClient client = member.node().connect();
            reply[0] = client.call(command);
            client.close();
            return !(reply[0] instanceof ErrorLine);
        });
        return reply[0];
    }
}
