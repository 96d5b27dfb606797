package dev.redshank.commands.sort;

import dev.redshank.commands.key.ElementCommands;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.EventClass;
import dev.redshank.store.Value;
import dev.redshank.type.list.End;
import dev.redshank.type.list.ListType;
import dev.redshank.type.list.ListValue;
import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import dev.redshank.type.zset.SortedSetType;
import dev.redshank.type.zset.SortedSetValue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of SORT: it copies the elements, weighs and sorts them, and then answers or stores the result. */
final class Sorting {
    private final Call call;
    private final SortOptions options;
    private final SortItems items;

    /** The scope of the latest lookup by pattern, which the next one closes. */
    private long scope;

    /** The range of items that LIMIT selects. */
    private int from;

    private int to;

    Sorting(Call call, SortOptions options, SortItems items) {
        this.call = call;
        this.options = options;
        this.items = items;
    }

    void arrange(Value source) {
        if (!options.sorts && !source.is(SetType.DEFINITION)) {
            copyInOrder(source);
            to = items.size();
            return;
        }
        if (source.is(ListType.DEFINITION)) {
            new ListValue(source).forEach(items::add);
        } else if (source.is(SetType.DEFINITION)) {
            new SetValue(source).forEach(items::add);
        } else if (source.is(SortedSetType.DEFINITION)) {
            new SortedSetValue(source).forEach((member, _) -> items.add(member));
        } else {
            throw ErrorReply.wrongType();
        }
        from = (int) options.first(items.size());
        to = from + (int) options.selected(items.size());
        if (options.sorts) {
            weigh();
        }
        // A set has no order of its own, and what is stored or seen by a script must be the same on every node.
        if (options.sorts || options.destination != null || call.client().role() == Client.Role.SCRIPT) {
            items.sort(from, to, options.descending);
        }
    }

    void reply() {
        call.reply().array((long) (to - from) * Math.max(1, options.gets.size()));
        forEachResult(call.reply()::bulkOrNil);
    }

    void store(Slice destination) {
        Value list = ListValue.detached(call.keyspace(), destination).value();
        Slice empty = destination.part(0, 0);
        // Each push makes a new view, because a view may hold scratch memory, which does not outlive a lookup's scope.
        forEachResult(result -> new ListValue(list).push(End.RIGHT, result == null ? empty : result));
        ElementCommands.store(call, destination, list, new ListValue(list).size(), EventClass.LIST, "sortstore");
    }

    /** Copies only what LIMIT selects. */
    private void copyInOrder(Value source) {
        if (source.is(ListType.DEFINITION)) {
            copyInOrder(new ListValue(source));
        } else if (source.is(SortedSetType.DEFINITION)) {
            copyInOrder(new SortedSetValue(source));
        } else {
            throw ErrorReply.wrongType();
        }
    }

    private void copyInOrder(ListValue list) {
        long first = options.first(list.size());
        long count = options.selected(list.size());
        if (count > 0) {
            long start = options.descending ? list.size() - 1 - first : first;
            list.scan(start, count, options.descending ? End.LEFT : End.RIGHT, (_, element) -> {
                items.add(element);
                return true;
            });
        }
    }

    private void copyInOrder(SortedSetValue set) {
        int first = (int) options.first(set.size());
        int count = (int) options.selected(set.size());
        int lowest = options.descending ? set.size() - first - count : first;
        set.forEach(lowest, lowest + count, options.descending, (member, _) -> items.add(member));
    }

    private void weigh() {
        KeyPattern by = options.by;
        scope = call.keyspace().openScope();
        if (!options.alphabetical) {
            items.weighByNumber(index -> number(by == null ? items.element(index) : lookUp(by, index)));
        } else if (by != null) {
            items.weighByText(index -> lookUp(by, index));
        }
    }

    private void forEachResult(Consumer<@Nullable Slice> visitor) {
        scope = call.keyspace().openScope();
        for (int i = from; i < to; i++) {
            if (options.gets.isEmpty()) {
                visitor.accept(items.element(i));
            }
            for (KeyPattern get : options.gets) {
                visitor.accept(lookUp(get, i));
            }
        }
    }

    private @Nullable Slice lookUp(KeyPattern pattern, int index) {
        call.keyspace().closeScope(scope);
        return pattern.lookUp(call.db(), items.element(index));
    }

    /** Parses a weight as C's strtod does: spaces may lead, a zero byte ends the text, and empty text is zero. */
    private static double number(@Nullable Slice text) {
        if (text == null || text.isEmpty() || text.get(0) == 0) {
            return 0;
        }
        int zero = text.indexOf(0, 0);
        int end = zero < 0 ? text.length() : zero;
        int start = 0;
        while (start < end && " \t\n\u000b\f\r".indexOf(text.get(start)) >= 0) {
            start++;
        }
        double number = Doubles.parse(text.part(start, end - start));
        if (Double.isNaN(number)) {
            throw ErrorReply.err("One or more scores can't be converted into double");
        }
        return number;
    }
}
