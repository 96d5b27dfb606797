package dev.redshank.commands.stream;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.redshank.commands.string.Digests;
import dev.redshank.engine.Call;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.StoreSettings;
import dev.redshank.type.stream.Producers;
import dev.redshank.type.stream.StreamId;
import dev.redshank.type.stream.StreamValue;
import java.util.Locale;

/** XCFGSET and XIDMPRECORD, which manage what a stream remembers for idempotent XADD. */
final class ProducerCommands {
    private ProducerCommands() {}

    static void register(CommandGroup group) {
        group.add("xcfgset", -2, ProducerCommands::xcfgset)
                .flags(Flag.WRITE, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc(
                        "8.6.0",
                        "Sets how long and how many idempotent ids a stream remembers.",
                        "key [IDMP-DURATION seconds:int] [IDMP-MAXSIZE ids:int]");
        group.add("xidmprecord", 5, ProducerCommands::xidmprecord)
                .flags(Flag.WRITE, Flag.DENYOOM, Flag.FAST)
                .key(1, KeyUse.UPDATE)
                .doc("8.6.2", "Gives an entry an idempotent id.", "key producer-id idempotent-id id");
    }

    /** The idempotent id that IDMPAUTO makes of the fields and values from this index on, whatever their order. */
    static Slice idOfContents(Call call, int from) {
        long low = 0;
        long high = 0;
        for (int i = from; i < call.count(); i += 2) {
            HashStream128 pair =
                    Hashing.xxh3_128().hashStream().putInt(call.arg(i).length());
            Digests.feed(pair, call.arg(i));
            Digests.feed(pair, call.arg(i + 1));
            HashValue128 hash = pair.get();
            low += hash.getLeastSignificantBits();
            high += hash.getMostSignificantBits();
        }
        Slice id = call.scratch().allocate(2 * Long.BYTES);
        id.putLong(0, low);
        id.putLong(Long.BYTES, high);
        return id;
    }

    static void record(StreamValue stream, Slice producer, Slice idempotentId, StreamId entry) {
        Producers producers = stream.producers();
        stream.markNewer(true);
        producers.put(producer, idempotentId, entry);
        producers.setCounters(producers.added() + 1, producers.duplicates());
    }

    private static void xcfgset(Call call) {
        StreamValue stream = Streams.existing(Streams.write(call, call.arg(1)));
        int duration = 0;
        int maxIds = 0;
        for (int i = 2; i < call.count(); i += 2) {
            if (call.is(i, "idmp-duration")) {
                duration = limit(call, i, duration, StoreSettings.MAX_IDEMPOTENCY_SECONDS, "seconds");
            } else if (call.is(i, "idmp-maxsize")) {
                maxIds = limit(call, i, maxIds, StoreSettings.MAX_IDEMPOTENCY_IDS, "entries");
            } else {
                throw ErrorReply.syntax();
            }
        }
        if (duration == 0 && maxIds == 0) {
            throw ErrorReply.err("At least one parameter must be specified");
        }
        Producers producers = stream.producers();
        duration = duration == 0 ? producers.durationSeconds() : duration;
        maxIds = maxIds == 0 ? producers.maxIds() : maxIds;
        if (duration != producers.durationSeconds() || maxIds != producers.maxIds()) {
            producers.configure(duration, maxIds);
        }
        stream.markNewer(true);
        call.keyspace().countChanges(1);
        call.reply().ok();
    }

    private static int limit(Call call, int index, int earlier, int max, String unit) {
        String name = call.text(index).toUpperCase(Locale.ROOT);
        if (earlier != 0 && index + 1 < call.count()) {
            throw ErrorReply.err(name + " specified multiple times");
        }
        long value = call.longArg(call.valueAt(index + 1));
        if (value < 1 || value > max) {
            throw ErrorReply.err(name + " must be between 1 and " + max + " " + unit);
        }
        return (int) value;
    }

    private static void xidmprecord(Call call) {
        StreamId entry = Ids.exact(call.arg(4));
        if (call.arg(2).isEmpty() || call.arg(3).isEmpty()) {
            throw ErrorReply.err((call.arg(2).isEmpty() ? "producer" : "idempotent") + " ID must be non-empty");
        }
        StreamValue stream = Streams.existing(Streams.write(call, call.arg(1)));
        if (stream.find(entry) == null) {
            throw ErrorReply.err("No such message in stream");
        }
        StreamId known = stream.producers().find(call.arg(2), call.arg(3));
        if (known == null) {
            record(stream, call.arg(2), call.arg(3), entry);
            call.keyspace().countChanges(1);
        } else if (!known.equals(entry)) {
            throw ErrorReply.err("IID already exists for this producer with a different stream ID");
        }
        call.reply().ok();
    }
}
