package dev.redshank.commands.key;

import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.KeyScan;
import dev.redshank.store.Value;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Listing keys. */
public final class ScanCommands {
    /** A node that keeps expired keys may have no others, so RANDOMKEY gives up after this many tries. */
    private static final int MAX_RANDOM_TRIES = 100;

    private ScanCommands() {}

    public static void register(CommandTable table) {
        CommandGroup group = table.group("generic", Category.KEYSPACE);
        group.add("scan", -2, ScanCommands::scan)
                .flags(Flag.READONLY)
                .tips("nondeterministic_output", "request_policy:special", "response_policy:special")
                .doc(
                        "2.8.0",
                        "Lists the keys a page at a time.",
                        "cursor:int [MATCH pattern] [COUNT count:int] [TYPE type]");
        group.add("keys", 2, ScanCommands::keys)
                .flags(Flag.READONLY)
                .acl(Category.DANGEROUS)
                .tips("request_policy:all_shards", "nondeterministic_output_order")
                .doc("1.0.0", "Lists every key that matches a pattern.", "pattern");
        group.add("randomkey", 1, ScanCommands::randomkey)
                .flags(Flag.READONLY)
                .tips("request_policy:all_shards", "response_policy:special", "nondeterministic_output")
                .doc("1.0.0", "Gives any key.", "");
    }

    /** Writes each visited key that passes the filter to the reply. */
    private static final class Lister implements Consumer<Value> {
        private final ReplyWriter reply;
        private final Predicate<Value> passes;
        private long count;

        Lister(ReplyWriter reply, Predicate<Value> passes) {
            this.reply = reply;
            this.passes = passes;
        }

        @Override
        public void accept(Value value) {
            if (passes.test(value)) {
                reply.bulk(value.key());
                count++;
            }
        }
    }

    private static void scan(Call call) {
        long cursor = ScanOptions.cursor(call, 1);
        ScanOptions options = ScanOptions.parse(call, 2, "type");
        int mark = call.reply().mark();
        Lister lister = new Lister(call.reply(), value -> options.admits(call.db(), value));
        long next = KeyScan.page(call.db(), cursor, options.count(), lister);
        ScanOptions.finishReply(call.reply(), mark, next, lister.count);
    }

    private static void keys(Call call) {
        String pattern = call.text(1);
        int mark = call.reply().mark();
        Lister lister = new Lister(
                call.reply(),
                value -> Glob.matches(pattern, value.key()) && !call.db().isExpired(value));
        KeyScan.all(call.db(), lister);
        call.reply().arrayAt(mark, lister.count);
    }

    private static void randomkey(Call call) {
        boolean deletes = call.keyspace().expiryMode() == ExpiryMode.DELETE;
        Value value = KeyScan.random(call.db());
        for (int tries = 1;
                value != null && call.db().expireIfDue(value) && (deletes || tries < MAX_RANDOM_TRIES);
                tries++) {
            value = KeyScan.random(call.db());
        }
        call.reply().bulkOrNil(value == null ? null : value.key());
    }
}
