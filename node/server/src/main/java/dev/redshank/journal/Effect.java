package dev.redshank.journal;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Resp;

/** Builds one command for the {@link WriteLog}. It is reused: finish one with {@link #log} before starting the next. */
public final class Effect {
    private final WriteLog log;
    private final Buffer arguments;
    private int database;
    private int count;

    public Effect(WriteLog log, Allocator allocator) {
        this.log = log;
        this.arguments = new Buffer(allocator);
    }

    public Effect start(int inDatabase, String command) {
        arguments.clear();
        database = inDatabase;
        count = 0;
        return add(command);
    }

    public Effect add(Slice argument) {
        if (log.isActive()) {
            Resp.bulk(arguments, argument);
            count++;
        }
        return this;
    }

    public Effect add(String argument) {
        if (log.isActive()) {
            Resp.bulk(arguments, argument);
            count++;
        }
        return this;
    }

    public Effect add(long argument) {
        if (log.isActive()) {
            Resp.bulk(arguments, argument);
            count++;
        }
        return this;
    }

    public void log() {
        if (log.isActive()) {
            Buffer pending = log.startEffect(database);
            Resp.header(pending, '*', count);
            pending.append(arguments.contents());
            arguments.clear();
        }
    }

    public void close() {
        arguments.close();
    }
}
