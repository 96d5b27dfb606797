package dev.redshank.e2e.support;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A RESP value that keeps its wire type. Bytes are Latin-1 characters. An aggregate has elements, a map's names and values
 * in turn; the others have text. A nil of RESP2 has the type {@code $} or {@code *} and the text of {@link #NIL}.
 */
public record Reply(char type, String text, List<Reply> elements) {
    public static final String NIL = "(nil)";

    public boolean isError() {
        return type == '-';
    }

    public boolean isNil() {
        return text.equals(NIL);
    }

    public boolean isAggregate() {
        return "*%~>".indexOf(type) >= 0 && !isNil();
    }

    public long number() {
        return Long.parseLong(text);
    }

    public Reply get(int index) {
        return elements.get(index);
    }

    /** The texts of the elements. */
    public List<String> texts() {
        return elements.stream().map(Reply::text).toList();
    }

    /** A map, or an array of names and values in turn. */
    public Map<String, Reply> asMap() {
        Map<String, Reply> map = new LinkedHashMap<>();
        for (int i = 0; i < elements.size(); i += 2) {
            map.put(get(i).text(), get(i + 1));
        }
        return map;
    }

    /** With its elements sorted, in runs of this many, for a reply whose order is not defined. */
    public Reply sorted(int run) {
        List<Reply> sorted = IntStream.range(0, elements.size() / run)
                .mapToObj(i -> elements.subList(i * run, (i + 1) * run))
                .sorted(Comparator.comparing(List::toString))
                .flatMap(List::stream)
                .toList();
        return new Reply(type, text, sorted);
    }

    /** Such as {@code +OK}, {@code :1}, {@code $text} or {@code *[$a, :2]}. */
    @Override
    public String toString() {
        return type + (isAggregate() ? elements.toString() : text);
    }
}
