package dev.redshank.rig;

import dev.redshank.memory.Slice;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;

/**
 * Reads RESP2 and RESP3 replies. Strings of any kind become String, integers Long, doubles Double, booleans Boolean,
 * nil null, arrays and pushes List, sets Set, maps Map, and errors {@link ErrorLine}.
 */
final class ReplyDecoder {
    /** The reply has not all arrived. */
    static final class IncompleteException extends Exception {
        IncompleteException() {
            super(null, null, false, false);
        }
    }

    private final Slice bytes;
    private int position;

    ReplyDecoder(Slice bytes) {
        this.bytes = bytes;
    }

    int position() {
        return position;
    }

    Object next() throws IncompleteException {
        int end = bytes.indexOf('\n', position);
        if (end < 0) {
            throw new IncompleteException();
        }
        char type = (char) bytes.get(position);
        String line = bytes.part(position + 1, end - position - 2).toString();
        position = end + 1;
        return switch (type) {
            case '+', '(' -> line;
            case '-' -> new ErrorLine(line);
            case ':' -> Long.valueOf(line);
            case ',' -> Double.valueOf(line.replace("inf", "Infinity").replace("nan", "NaN"));
            case '#' -> line.equals("t");
            case '_' -> null;
            case '$' -> line.equals("-1") ? null : bulk(Integer.parseInt(line));
            case '=' -> bulk(Integer.parseInt(line)).substring("txt:".length());
            case '*', '>' -> line.equals("-1") ? null : list(Integer.parseInt(line));
            case '~' -> new LinkedHashSet<>(list(Integer.parseInt(line)));
            case '%' -> RigClient.pairs(list(2 * Integer.parseInt(line)));
            case '|' -> list(2 * Integer.parseInt(line) + 1).getLast();
            default -> throw new AssertionError("no reply starts with " + type + line);
        };
    }

    private String bulk(int length) throws IncompleteException {
        if (position + length + 2 > bytes.length()) {
            throw new IncompleteException();
        }
        String text = bytes.part(position, length).toString();
        position += length + 2;
        return text;
    }

    private List<Object> list(int count) throws IncompleteException {
        List<Object> elements = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            elements.add(next());
        }
        return elements;
    }
}
