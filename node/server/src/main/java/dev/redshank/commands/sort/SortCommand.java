package dev.redshank.commands.sort;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import dev.redshank.store.Value;

/** SORT and SORT_RO. */
public final class SortCommand {
    private static final String SYNTAX =
            "key [BY pattern] [LIMIT offset:int count:int] [GET pattern] ... [ASC|DESC] [ALPHA]";

    private SortCommand() {}

    public static void register(CommandTable table) {
        CommandGroup group =
                table.group("generic", Category.SET, Category.SORTEDSET, Category.LIST, Category.DANGEROUS);
        group.add("sort", -2, call -> sort(call, true))
                .flags(Flag.WRITE, Flag.DENYOOM)
                .key(1, KeyUse.READ)
                .keys(KeySpec.unknown(KeyUse.READ))
                .keys(KeySpec.unknown(KeyUse.OVERWRITE))
                .findKeysWith(SortCommand::findKeys)
                .doc("1.0.0", "Sorts a list or a set, and can store the result.", SYNTAX + " [STORE destination:key]");
        group.add("sort_ro", -2, call -> sort(call, false))
                .flags(Flag.READONLY)
                .key(1, KeyUse.READ)
                .keys(KeySpec.unknown(KeyUse.READ))
                .doc("7.0.0", "Sorts a list or a set.", SYNTAX);
    }

    /**
     * Finds SORT's keys. It must skip the same words as {@link SortOptions}, or a destination could escape routing and
     * ACLs.
     */
    private static void findKeys(Request request, KeyList keys) {
        keys.add(request.get(1), KeyUse.READ);
        int destination = 0;
        for (int i = 2; i < request.count() - 1; i++) {
            Slice word = request.get(i);
            if (word.is("STORE")) {
                destination = ++i;
            } else {
                i += word.is("LIMIT") ? 2 : word.is("BY") || word.is("GET") ? 1 : 0;
            }
        }
        if (destination != 0) {
            keys.add(request.get(destination), KeyUse.OVERWRITE);
        }
    }

    private static void sort(Call call, boolean mayStore) {
        SortOptions options = new SortOptions(call, mayStore);
        Value source = call.db().lookupForRead(call.arg(1));
        try (SortItems items = new SortItems(call.keyspace().storage())) {
            Sorting sorting = new Sorting(call, options, items);
            if (source != null) {
                arrange(sorting, source);
            }
            if (options.destination == null) {
                sorting.reply();
            } else {
                sorting.store(options.destination);
            }
        }
    }

    private static void arrange(Sorting sorting, Value source) {
        try {
            sorting.arrange(source);
        } catch (Buffer.FullException e) {
            throw ErrorReply.err("SORT takes at most 134 million elements, and 2 GB of elements and weights");
        }
    }
}
