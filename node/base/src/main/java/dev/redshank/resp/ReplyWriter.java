package dev.redshank.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import java.util.Collection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Appends replies to a buffer. Callers use RESP3's types, and a RESP2 client gets each one's older equivalent. */
public final class ReplyWriter {
    private static final long OK = '+' | 'O' << 8 | 'K' << 16 | '\r' << 24 | (long) '\n' << 32;

    private final Buffer out;
    private final Consumer<String> errorListener;
    private boolean resp3;

    public ReplyWriter(Buffer out, Consumer<String> errorListener) {
        this.out = out;
        this.errorListener = errorListener;
    }

    public Buffer buffer() {
        return out;
    }

    public boolean isResp3() {
        return resp3;
    }

    public void useResp3(boolean enabled) {
        resp3 = enabled;
    }

    public void ok() {
        out.appendPacked(OK, 5);
    }

    public void simple(String text) {
        line('+', text);
    }

    /** Writes an error whose text starts with the error code. Most commands throw {@link ErrorReply} instead. */
    public void error(String text) {
        line('-', text);
        errorListener.accept(text);
    }

    public void integer(long value) {
        Resp.header(out, ':', value);
    }

    /** Writes the integer 1 or 0, in both protocols. */
    public void oneOrZero(boolean value) {
        integer(value ? 1 : 0);
    }

    public void bool(boolean value) {
        if (resp3) {
            out.append(value ? "#t\r\n" : "#f\r\n");
        } else {
            oneOrZero(value);
        }
    }

    public void bulk(Slice bytes) {
        Resp.bulk(out, bytes);
    }

    public void bulk(byte[] bytes) {
        Resp.header(out, '$', bytes.length);
        Resp.lineEnd(out.append(bytes));
    }

    public void bulk(String latin1) {
        Resp.bulk(out, latin1);
    }

    public void bulk(long number) {
        Resp.bulk(out, number);
    }

    public void bulkOrNil(@Nullable Slice bytes) {
        if (bytes == null) {
            nil();
        } else {
            bulk(bytes);
        }
    }

    public void bulks(Collection<String> texts) {
        array(texts.size());
        texts.forEach(this::bulk);
    }

    public void real(double value) {
        numberText(',', Doubles.format(value));
    }

    /** Writes a floating-point number that is already formatted. */
    public void real(String formatted) {
        numberText(',', formatted);
    }

    public void bigNumber(String digits) {
        numberText('(', digits);
    }

    /** Writes text for people to read, such as INFO. */
    public void text(String latin1) {
        verbatim("txt", latin1);
    }

    /** Writes a verbatim string, whose format has three letters. */
    public void verbatim(String format, String latin1) {
        if (resp3) {
            Resp.header(out, '=', latin1.length() + 4L);
            Resp.lineEnd(out.append(format).appendByte(':').append(latin1));
        } else {
            bulk(latin1);
        }
    }

    public void nil() {
        out.append(resp3 ? "_\r\n" : "$-1\r\n");
    }

    public void nilArray() {
        out.append(resp3 ? "_\r\n" : "*-1\r\n");
    }

    public void array(long elements) {
        Resp.header(out, '*', elements);
    }

    public void map(long pairs) {
        Resp.header(out, resp3 ? '%' : '*', resp3 ? pairs : pairs * 2);
    }

    public void set(long elements) {
        Resp.header(out, resp3 ? '~' : '*', elements);
    }

    public void push(long elements) {
        Resp.header(out, resp3 ? '>' : '*', elements);
    }

    /** Marks where an aggregate starts whose size is known only after its elements have been written. */
    public int mark() {
        return out.length();
    }

    public void arrayAt(int mark, long elements) {
        insertHeader(mark, '*', elements);
    }

    public void mapAt(int mark, long pairs) {
        insertHeader(mark, resp3 ? '%' : '*', resp3 ? pairs : pairs * 2);
    }

    public void setAt(int mark, long elements) {
        insertHeader(mark, resp3 ? '~' : '*', elements);
    }

    public void bulkAt(int mark, String text) {
        insert(mark, "$" + text.length() + "\r\n" + text + "\r\n");
    }

    /** Takes back everything written since the mark. */
    public void rollBackTo(int mark) {
        out.truncate(Math.min(mark, out.length()));
    }

    private void insertHeader(int mark, char type, long size) {
        insert(mark, type + Long.toString(size) + "\r\n");
    }

    private void insert(int mark, String ascii) {
        out.extend(ascii.length());
        int laterBytes = out.length() - mark - ascii.length();
        // The count is negative if the buffer overflowed and dropped its contents. Its connection is then closing.
        if (laterBytes >= 0) {
            Slice all = out.contents();
            all.move(mark, mark + ascii.length(), laterBytes);
            all.put(mark, ascii.getBytes(ISO_8859_1), 0, ascii.length());
        }
    }

    private void numberText(char resp3Type, String text) {
        if (resp3) {
            line(resp3Type, text);
        } else {
            bulk(text);
        }
    }

    /**
     * Writes one line. A line end inside a user's text is replaced, because it would let the text pose as a second
     * reply.
     */
    private void line(char type, String text) {
        Resp.lineEnd(out.appendByte(type).append(text.replace('\r', ' ').replace('\n', ' ')));
    }
}
