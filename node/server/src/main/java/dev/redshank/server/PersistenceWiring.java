package dev.redshank.server;

import dev.redshank.engine.LateBound;
import dev.redshank.feature.persistence.AofHost;
import dev.redshank.feature.persistence.AppendOnlyFile;
import dev.redshank.feature.persistence.Dataset;
import dev.redshank.feature.persistence.Loading;
import dev.redshank.feature.persistence.Persistence;
import dev.redshank.feature.persistence.RdbSaver;
import dev.redshank.feature.persistence.Snapshots;
import dev.redshank.feature.scripting.LazyLuaEngine;
import dev.redshank.feature.scripting.Libraries;
import java.util.Map;
import java.util.function.Supplier;

/** Builds snapshots, the RDB file and the AOF, and the function libraries that are saved with the keys. */
final class PersistenceWiring {
    final LateBound<AofHost> aofHost = new LateBound<>();

    /** Gives the auxiliary fields by which a restarted node resumes replication. */
    final LateBound<Supplier<Map<String, String>>> replicationAux = new LateBound<>();

    final LazyLuaEngine functionEngine;
    final Libraries libraries;
    final Dataset dataset;
    final Snapshots snapshots;
    final Loading loading;
    final RdbSaver rdb;
    final AppendOnlyFile aof;
    final Persistence persistence;

    PersistenceWiring(Environment environment, EngineWiring engine) {
        Settings settings = environment.settings();

        functionEngine =
                new LazyLuaEngine(engine.keyspace.storage(), engine.processMemory, settings.script, environment.log());
        libraries = new Libraries(functionEngine, environment.clock());
        dataset = new Dataset(engine.keyspace, libraries, settings.persistence, environment.loop(), environment.log());
        snapshots = new Snapshots(dataset);
        loading = new Loading(dataset, snapshots);
        rdb = new RdbSaver(dataset, snapshots, () -> replicationAux.get().get());
        aof = new AppendOnlyFile(dataset, snapshots, loading, engine.writeLog, aofHost);
        persistence = new Persistence(dataset, loading, rdb, aof);
    }
}
