package dev.redshank.commands.hash;

import dev.redshank.commands.key.ExpiryUnit;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.journal.Effect;
import dev.redshank.resp.ErrorReply;
import dev.redshank.type.hash.HashValue;
import org.jspecify.annotations.Nullable;

/** HGETEX and HSETEX, which read or set fields and change their expiry in one step. */
final class TimedAccessCommands {
    private static final String TIMES =
            "EX seconds:int|PX milliseconds:int|EXAT unix-time-seconds:time|PXAT unix-time-milliseconds:time";

    private TimedAccessCommands() {}

    static void register(CommandGroup group) {
        group.add("hgetex", -5, TimedAccessCommands::hgetex)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.READ_AND_UPDATE)
                .doc(
                        "8.0.0",
                        "Reads fields and changes their expiry.",
                        "key [" + TIMES + "|PERSIST] FIELDS numfields:int field ...");
        HashWrites.growing(group.add("hsetex", -6, TimedAccessCommands::hsetex), KeyUse.UPDATE)
                .doc(
                        "8.0.0",
                        "Sets fields and their expiry.",
                        "key [NX|XX] [FNX|FXX] [" + TIMES + "|KEEPTTL] FIELDS numfields:int (field value) ...");
    }

    /** The options around the fields. At most one of each kind may be given, and an empty string stands for none. */
    private static final class Options {
        final FieldList fields;
        String keyCondition = "";
        String fieldCondition = "";
        String expiry = "";

        private @Nullable ExpiryUnit unit;
        private int timeIndex;

        Options(Call call, boolean sets) {
            int keywordIndex = FieldList.keywordIndex(call, 2);
            read(call, sets, 2, keywordIndex);
            fields = FieldList.amidOptions(call, keywordIndex, sets ? 2 : 1);
            read(call, sets, fields.end(), call.count());
        }

        private void read(Call call, boolean sets, int from, int end) {
            for (int i = from; i < end; i++) {
                String option = call.keyword(i);
                if (sets && (option.equals("nx") || option.equals("xx"))) {
                    keyCondition = only(keyCondition, option);
                } else if (sets && (option.equals("fnx") || option.equals("fxx"))) {
                    fieldCondition = only(fieldCondition, option);
                } else if (option.equals(sets ? "keepttl" : "persist")) {
                    expiry = only(expiry, option);
                } else {
                    expiry = only(expiry, option);
                    unit = ExpiryUnit.named(call.arg(i));
                    timeIndex = ++i;
                    if (unit == null || timeIndex == end) {
                        throw ErrorReply.syntax();
                    }
                }
            }
        }

        /**
         * The change of expiry that the options ask for, or null. A bad time is reported only here, so that a wrong
         * type is reported first.
         */
        @Nullable
        ExpiryChange change(Call call) {
            if (unit != null) {
                return ExpiryChange.to(call, unit, timeIndex);
            }
            return expiry.equals("persist") ? ExpiryChange.persist(call) : null;
        }

        private static String only(String earlier, String option) {
            if (!earlier.isEmpty() && !earlier.equals(option)) {
                throw ErrorReply.syntax();
            }
            return option;
        }

        boolean allowSetting(@Nullable HashValue hash) {
            if (keyCondition.equals(hash == null ? "xx" : "nx")) {
                return false;
            }
            for (int i = 0; !fieldCondition.isEmpty() && i < fields.size(); i++) {
                if (fieldCondition.equals(Hashes.get(hash, fields.field(i)) == null ? "fxx" : "fnx")) {
                    return false;
                }
            }
            return true;
        }
    }

    private static void hgetex(Call call) {
        Options options = new Options(call, false);
        FieldList fields = options.fields;
        HashValue hash = Hashes.write(call, fields);
        ExpiryChange change = options.change(call);
        call.reply().array(fields.size());
        for (int i = 0; i < fields.size(); i++) {
            call.reply().bulkOrNil(Hashes.get(hash, fields.field(i)));
            if (hash != null && change != null) {
                change.apply(hash, fields.field(i));
            }
        }
        if (change != null) {
            change.finish(hash);
        }
    }

    private static void hsetex(Call call) {
        Options options = new Options(call, true);
        FieldList fields = options.fields;
        HashValue found = Hashes.write(call, fields);
        ExpiryChange change = options.change(call);
        boolean allowed = options.allowSetting(found);
        if (allowed) {
            HashValue hash = Hashes.orCreate(call, found);
            setAll(call, hash, fields, options.expiry);
            if (change != null) {
                for (int i = 0; i < fields.size(); i++) {
                    change.apply(hash, fields.field(i));
                }
                change.finish(hash);
            }
        }
        call.reply().oneOrZero(allowed);
    }

    /** Logs HSET, because Redis 7.4 has field expiry but lacks HSETEX. */
    private static void setAll(Call call, HashValue hash, FieldList fields, String expiry) {
        hash.expect(fields.size());
        Effect effect = call.effect("HSET").add(call.arg(1));
        for (int i = 0; i < fields.size(); i++) {
            if (expiry.isEmpty()) {
                hash.set(fields.field(i), fields.value(i));
            } else {
                hash.update(fields.field(i), fields.value(i));
            }
            effect.add(fields.field(i)).add(fields.value(i));
        }
        effect.log();
        for (int i = 0; expiry.equals("keepttl") && i < fields.size(); i++) {
            ExpiryChange.logKeptExpiry(call, hash, fields.field(i));
        }
        Hashes.changed(call, hash, "hset", fields.fields());
    }
}
