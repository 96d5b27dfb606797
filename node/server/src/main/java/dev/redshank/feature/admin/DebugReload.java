package dev.redshank.feature.admin;

import dev.redshank.engine.Call;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.Suspension;
import dev.redshank.feature.memory.ExpireCycle;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.persistence.RdbSaver;
import dev.redshank.feature.replication.Replication;
import dev.redshank.feature.tracking.Tracking;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import java.io.IOException;
import java.util.Optional;

/** DEBUG RELOAD and LOADAOF: drops the data and loads it from disk again, with writes paused from the save until the end. */
public final class DebugReload {
    private final Dataset dataset;
    private final AppendOnlyFile aof;
    private final Loading loading;
    private final RdbSaver rdb;
    private final Pauses pauses;
    private final Tracking tracking;
    private final Replication replication;
    private final ExpireCycle expiry;

    public DebugReload(
            Dataset dataset,
            AppendOnlyFile aof,
            Loading loading,
            RdbSaver rdb,
            Pauses pauses,
            Tracking tracking,
            Replication replication,
            ExpireCycle expiry) {
        this.dataset = dataset;
        this.aof = aof;
        this.loading = loading;
        this.rdb = rdb;
        this.pauses = pauses;
        this.tracking = tracking;
        this.replication = replication;
        this.expiry = expiry;
    }

    void fromRdb(Call call) {
        if (call.count() == 3 && !call.is(2, "nosave")) {
            throw ErrorReply.err("DEBUG RELOAD only supports the NOSAVE option.");
        }
        Suspension client = begin(call);
        Loop.Blocking load = () -> loading.loadRdbFile(dataset.settings().rdbFile());
        if (call.count() == 3) {
            dataset.loop().post(() -> {
                replication.breakHistory();
                finish(client, Optional.empty(), load);
                aof.restart();
            });
        } else {
            rdb.save(failure -> finish(client, failure, load));
        }
    }

    void fromAof(Call call) {
        if (!aof.wasWritten()) {
            throw ErrorReply.err("DEBUG LOADAOF needs appendonly yes, or a finished BGREWRITEAOF");
        }

        Suspension client = begin(call);
        dataset.loop()
                .post(() -> aof.settle(failure -> {
                    replication.breakHistory();
                    finish(client, failure, aof::load);
                }));
    }

    private Suspension begin(Call call) {
        if (!call.mayBlock() || loading.isActive()) {
            throw ErrorReply.err("the data cannot be reloaded inside a transaction or during a load");
        }
        pauses.begin(Pauses.Reason.RELOAD);
        return call.suspend();
    }

    private void finish(Suspension client, Optional<IOException> saveFailure, Loop.Blocking load) {
        Optional<IOException> failure = saveFailure.or(() -> replaceData(load));
        pauses.end(Pauses.Reason.RELOAD);
        expiry.dropExpiredKeys();
        client.conclude(failure, "Error trying to reload: ");
    }

    private Optional<IOException> replaceData(Loop.Blocking load) {
        dataset.keyspace().databases().forEach(database -> database.flush(true));
        tracking.invalidateAll();
        try {
            load.run();
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of(e);
        }
    }
}
