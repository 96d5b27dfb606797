package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import org.jspecify.annotations.Nullable;

/** What the commands for sets and hashes have in common. */
public final class ElementCommands {
    /** Writes a page of a collection's elements through {@link Page#reply}, and returns the next cursor. */
    @FunctionalInterface
    public interface Scanner {
        long scan(Page page);
    }

    /** One call of SSCAN or HSCAN. */
    public static final class Page {
        private final long cursor;
        private final ScanOptions options;
        private final ReplyWriter reply;
        private long written;

        private Page(long cursor, ScanOptions options, ReplyWriter reply) {
            this.cursor = cursor;
            this.options = options;
            this.reply = reply;
        }

        public long cursor() {
            return cursor;
        }

        public ScanOptions options() {
            return options;
        }

        public void reply(Slice element) {
            reply.bulk(element);
            written++;
        }
    }

    private ElementCommands() {}

    /**
     * Answers a scan of one collection. The scanner is null for a missing key, and then, as in Redis, the options are
     * not read.
     */
    public static void scan(Call call, long cursor, String extraOption, @Nullable Scanner scanner) {
        int mark = call.reply().mark();
        if (scanner == null) {
            ScanOptions.finishReply(call.reply(), mark, 0, 0);
            return;
        }
        Page page = new Page(cursor, ScanOptions.parse(call, 3, extraOption), call.reply());
        long next = scanner.scan(page);
        ScanOptions.finishReply(call.reply(), mark, next, page.written);
    }

    /** Reports that this many elements of the collection at the first argument changed, and deletes it if it is empty. */
    public static void changed(
            Call call, Value collection, boolean isEmpty, EventClass eventClass, String event, int elements) {
        if (isEmpty) {
            call.db().delete(collection);
        }
        call.keyspace().countChanges(elements - 1L);
        call.db().changed(call.arg(1), eventClass, event);
        if (isEmpty) {
            call.db().notifyKeyspaceEvent(call.arg(1), EventClass.GENERIC, "del");
        }
    }

    /** Puts a detached result of this size under its key, or deletes the key if it is empty, and answers the size. */
    public static void store(Call call, Slice key, Value result, long size, EventClass eventClass, String event) {
        if (size > 0) {
            call.db().install(result);
            call.db().changed(key, eventClass, event);
        } else {
            Value old = call.db().lookupForWrite(key);
            if (old != null) {
                call.db().delete(old);
                call.db().changed(key, EventClass.GENERIC, "del");
            }
        }
        call.reply().integer(size);
    }
}
