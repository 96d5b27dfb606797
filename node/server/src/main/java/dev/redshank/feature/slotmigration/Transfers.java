package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.engine.Client;

/** Opens the two ends of an atomic move. */
public interface Transfers {
    Export startExport(AtomicMoves owner, MoveJob job);

    /** The connection is the source's, and will feed the import. */
    Import startImport(AtomicMoves owner, MoveJob job, Client connection);
}
