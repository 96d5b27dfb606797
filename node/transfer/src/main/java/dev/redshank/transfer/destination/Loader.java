package dev.redshank.transfer.destination;

import dev.redshank.rdb.RdbVisitor;
import dev.redshank.store.Value;
import dev.redshank.transfer.data.Decoder;
import dev.redshank.transfer.data.LargeValueCommands;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Problem;
import dev.redshank.transfer.report.Progress;
import java.util.BitSet;
import java.util.List;

/** Writes what a snapshot holds to the target. */
public final class Loader implements RdbVisitor {
    private final Target target;
    private final String source;
    private final BitSet slots;
    private final Pipeline pipeline;
    private final Progress progress;

    /** Keys outside {@code slots} are skipped: the source is still importing them, or has yet to delete them. */
    Loader(Target target, String source, BitSet slots, Pipeline pipeline, Progress progress) {
        this.target = target;
        this.source = source;
        this.slots = slots;
        this.pipeline = pipeline;
        this.progress = progress;
    }

    @Override
    public void library(String code) {
        target.libraries().load(source, code, pipeline);
    }

    @Override
    public boolean leavesOut(String key) {
        if (progress.skipsUnknownTypes()) {
            progress.problem(Problem.UNKNOWN_TYPE, key + " in " + source);
        }
        return progress.skipsUnknownTypes();
    }

    @Override
    public void value(int database, Value value) {
        if (!slots.get(value.key().slot())) {
            return;
        }
        String key = Decoder.text(value.key());
        if (!pipeline.select(database)) {
            progress.problem(
                    Problem.OTHER_DATABASE, MessageText.quote(key) + " in database " + database + " of " + source);
            return;
        }
        // RESTORE takes 0 for no expiry.
        String expiry = value.expires() ? Long.toString(Math.max(1, value.expiresAt())) : "0";
        if (value.bytes(0) > target.maxRestoreBytes()) {
            loadInPieces(key, value, expiry);
        } else {
            String payload = Decoder.ofThisThread().dump(value, target.versionForFieldExpiry());
            pipeline.send(
                    key,
                    target.replaces()
                            ? List.of("RESTORE", key, expiry, payload, "ABSTTL", "REPLACE")
                            : List.of("RESTORE", key, expiry, payload, "ABSTTL"));
        }
        progress.addKeys(1);
    }

    private void loadInPieces(String key, Value value, String expiry) {
        // Without the lock, two sources could both find the key absent and mix their elements.
        synchronized (target) {
            if (target.replaces()) {
                pipeline.send(key, List.of("UNLINK", key));
            } else if (!pipeline.call(key, "EXISTS", key).text().equals("0")) {
                progress.problem(Problem.DUPLICATE_KEY, MessageText.quote(key));
                return;
            }
            LargeValueCommands.forEach(value, words -> pipeline.send(key, words));
            if (value.expires()) {
                pipeline.send(key, List.of("PEXPIREAT", key, expiry));
            }
            pipeline.flush();
        }
    }
}
