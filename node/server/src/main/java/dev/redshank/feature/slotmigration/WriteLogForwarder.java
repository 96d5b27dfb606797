package dev.redshank.feature.slotmigration;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ProtocolException;
import dev.redshank.resp.Request;
import dev.redshank.resp.RequestParser;
import dev.redshank.store.Keyspace;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the write log, and passes each command on a slot that has been copied to that slot's export. */
public final class WriteLogForwarder implements WriteLog.Sink {
    private final CommandTable commands;
    private final Keyspace keyspace;
    private final WriteLog writeLog;
    private final RequestParser parser = new RequestParser();
    private final Request request = new Request();
    private final KeyList keys = new KeyList();
    private final Slice command = new Slice();
    private final @Nullable Export[] exports = new Export[SlotSet.SLOT_COUNT];
    private int tappedSlots;

    public WriteLogForwarder(CommandTable commands, Keyspace keyspace, WriteLog writeLog) {
        this.commands = commands;
        this.keyspace = keyspace;
        this.writeLog = writeLog;
    }

    void tap(int slot, Export export) {
        exports[slot] = export;
        if (tappedSlots++ == 0) {
            writeLog.attach(this);
        }
    }

    void untap(Export export) {
        for (int slot : export.job().move().slots().toArray()) {
            if (export.equals(exports[slot])) {
                exports[slot] = null;
                if (--tappedSlots == 0) {
                    writeLog.detach(this);
                }
            }
        }
    }

    /** The log comes in whole commands. */
    @Override
    public void append(Slice bytes) {
        long scope = keyspace.openScope();
        try {
            for (int start = 0; start < bytes.length(); ) {
                int end = parser.parse(bytes, start, request, keyspace.storage().scratch());
                pass(command.view(bytes, start, end - start));
                start = end;
            }
        } catch (ProtocolException e) {
            parser.rewind();
            Stream.of(exports)
                    .filter(Objects::nonNull)
                    .forEach(export -> export.failSoon("A write cannot be passed on: " + e.getMessage()));
        }
        request.clear();
        keyspace.closeScope(scope);
    }

    private void pass(Slice encoded) {
        Command found = commands.findInStream(request);
        if (found != null
                && found.collectKeys(request, keys.clear())
                && keys.size() > 0
                && keys.use(0).isKey()) {
            Export export = exports[keys.key(0).slot()];
            if (export != null) {
                export.forward(encoded);
            }
        }
    }
}
