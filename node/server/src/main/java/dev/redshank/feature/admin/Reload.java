package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.Suspension;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.server.Node;
import java.io.IOException;
import java.util.Optional;

/** DEBUG RELOAD and LOADAOF: drops the data and loads it from disk again, with writes paused from the save until the end. */
final class Reload {
    private Reload() {}

    static void fromRdb(Call call) {
        if (call.count() == 3 && !call.is(2, "nosave")) {
            throw ErrorReply.err("DEBUG RELOAD only supports the NOSAVE option.");
        }
        Node node = call.node();
        Suspension client = begin(call);
        Loop.Blocking load = () -> node.persistence()
                .loading()
                .loadRdbFile(node.settings().persistence.rdbFile());
        if (call.count() == 3) {
            node.loop().post(() -> {
                node.replication().breakHistory();
                finish(node, client, Optional.empty(), load);
                node.persistence().aof().restart();
            });
        } else {
            node.persistence().rdb().save(failure -> finish(node, client, failure, load));
        }
    }

    static void fromAof(Call call) {
        Node node = call.node();
        AppendOnlyFile aof = node.persistence().aof();
        if (!node.settings().persistence.aof.enabled.get()) {
            throw ErrorReply.err("DEBUG LOADAOF needs appendonly yes");
        }
        Suspension client = begin(call);
        node.loop()
                .post(() -> aof.settle(failure -> {
                    node.replication().breakHistory();
                    finish(node, client, failure, aof::load);
                }));
    }

    private static Suspension begin(Call call) {
        if (!call.mayBlock() || call.node().persistence().loading().isActive()) {
            throw ErrorReply.err("the data cannot be reloaded inside a transaction or during a load");
        }
        call.node().pauses().begin(Pauses.Reason.RELOAD);
        return call.suspend();
    }

    private static void finish(Node node, Suspension client, Optional<IOException> saveFailure, Loop.Blocking load) {
        Optional<IOException> failure = saveFailure.or(() -> replaceData(node, load));
        node.pauses().end(Pauses.Reason.RELOAD);
        node.expiry().dropExpiredKeys();
        client.conclude(failure, "Error trying to reload: ");
    }

    private static Optional<IOException> replaceData(Node node, Loop.Blocking load) {
        node.keyspace().databases().forEach(database -> database.flush(true));
        node.tracking().invalidateAll();
        try {
            load.run();
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(e);
        }
    }
}
