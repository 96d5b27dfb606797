package dev.redshank.type.string;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.ValueWriter;
import dev.redshank.store.Value;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/** Writes a long string, a page at a time. Each page that is edited before its turn gets an undo log. */
final class StringWriter extends ValueWriter implements StringListener {
    private static final int PAGE_BYTES = 64 * 1024;
    private static final int TRAILER_BYTES = 2 * Integer.BYTES;

    private final int length;

    /** A record in a log is the old bytes, their offset in the page (4) and their length (4). */
    private final Map<Integer, Buffer> undoLogs = new HashMap<>();

    /** The pages whose log is one record of the whole page, so that later edits do not matter. */
    private final BitSet copied = new BitSet();

    private int next;

    StringWriter(Value value, RdbOutput format) {
        super(value, format);
        this.length = value.payload().length();
    }

    @Override
    public void beforeChange(int offset, int count) {
        long end = Math.min(length, (long) offset + count);
        for (long from = Math.max(offset, startOf(next)); from < end; ) {
            int page = (int) (from / PAGE_BYTES);
            long to = Math.min(end, startOf(page + 1));
            if (!copied.get(page)) {
                log(page, (int) (from - startOf(page)), (int) (to - from));
            }
            from = to;
        }
    }

    @Override
    protected boolean writeSlice() {
        restore(next, out.raw(lengthOf(next)));
        return startOf(++next) < length;
    }

    @Override
    public void close() {
        undoLogs.values().forEach(Buffer::close);
        super.close();
    }

    private void log(int page, int offset, int count) {
        Buffer log = undoLogs.computeIfAbsent(page, _ -> newBuffer());
        if (log.length() + count < lengthOf(page)) {
            appendTrailer(log.append(live(page).part(offset, count)), offset, count);
            return;
        }
        Buffer whole = newBuffer();
        restore(page, whole.extend(lengthOf(page)));
        undoLogs.put(page, appendTrailer(whole, 0, lengthOf(page)));
        copied.set(page);
    }

    /** Fills the target with the page as it was, and frees its log. */
    private void restore(int page, Slice target) {
        if (!copied.get(page)) {
            target.put(0, live(page));
        }
        Buffer log = undoLogs.remove(page);
        if (log == null) {
            return;
        }
        Slice records = log.contents();
        for (int end = records.length(); end > 0; ) {
            int offset = records.getInt(end - TRAILER_BYTES);
            int count = records.getInt(end - Integer.BYTES);
            end -= TRAILER_BYTES + count;
            target.put(offset, records.part(end, count));
        }
        log.close();
    }

    private Slice live(int page) {
        return value().payload().part((int) startOf(page), lengthOf(page));
    }

    private int lengthOf(int page) {
        return (int) Math.min(PAGE_BYTES, length - startOf(page));
    }

    private Buffer newBuffer() {
        return new Buffer(value().storage().diskQueues());
    }

    private static long startOf(int page) {
        return (long) page * PAGE_BYTES;
    }

    private static Buffer appendTrailer(Buffer log, int offset, int count) {
        return log.appendPacked(offset, Integer.BYTES).appendPacked(count, Integer.BYTES);
    }
}
