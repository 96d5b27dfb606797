package dev.redshank.feature.slotmigration.copy;

import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.Doubles;
import dev.redshank.store.Database;
import dev.redshank.store.Value;
import dev.redshank.store.hash.HashValue;
import dev.redshank.store.set.SetValue;
import dev.redshank.store.zset.SortedSetValue;

/** A large set, sorted set or hash. A scan sends every member that stays; one that changes is sent as it then is. */
abstract class MembersCopy extends LargeCopy {
    /** Each name follows its length. */
    private final Buffer changed;

    private long cursor;
    private boolean begun;

    MembersCopy(CommandQueue out, Value value, long bytes, long members) {
        super(out, bytes, members);
        this.changed = new Buffer(value.storage().allocator());
    }

    /** Sends about this many members, and returns the next cursor, or 0 at the end. */
    abstract long scan(Value value, long from, int count);

    /** Sends the member, or its removal. */
    abstract void resend(Value value, Slice name);

    @Override
    public void member(Slice name) {
        if (begun) {
            changed.appendPacked(name.length(), Integer.BYTES).append(name);
            owe(1);
        }
    }

    @Override
    void repair(Value value) {
        Slice names = changed.contents();
        for (int at = 0; at < names.length(); at += Integer.BYTES + names.getInt(at)) {
            resend(value, names.part(at + Integer.BYTES, names.getInt(at)));
        }
        changed.clear();
    }

    @Override
    void copy(Value value, int elements) {
        begun = true;
        cursor = scan(value, cursor, elements);
    }

    @Override
    boolean isComplete(Value value) {
        return begun && cursor == 0;
    }

    @Override
    public void close() {
        changed.close();
    }

    static final class OfSet extends MembersCopy {
        OfSet(CommandQueue out, Value value, long bytes) {
            super(out, value, bytes, new SetValue(value).size());
        }

        @Override
        long scan(Value value, long from, int count) {
            long next = new SetValue(value).scan(from, count, out.start("SADD", value.key())::add);
            out.endUnlessBare();
            return next;
        }

        @Override
        void resend(Value value, Slice name) {
            out.start(new SetValue(value).contains(name) ? "SADD" : "SREM", value.key())
                    .add(name)
                    .end();
        }
    }

    static final class OfSortedSet extends MembersCopy {
        OfSortedSet(CommandQueue out, Value value, long bytes) {
            super(out, value, bytes, new SortedSetValue(value).size());
        }

        @Override
        long scan(Value value, long from, int count) {
            out.start("ZADD", value.key());
            long next = new SortedSetValue(value).scan(from, count, this::addPair);
            out.endUnlessBare();
            return next;
        }

        @Override
        void resend(Value value, Slice name) {
            double score = new SortedSetValue(value).score(name);
            if (Double.isNaN(score)) {
                out.start("ZREM", value.key()).add(name);
            } else {
                out.start("ZADD", value.key());
                addPair(name, score);
            }
            out.end();
        }

        private void addPair(Slice member, double score) {
            out.add(Doubles.format(score)).add(member);
        }
    }

    static final class OfHash extends MembersCopy {
        OfHash(CommandQueue out, Value value, long bytes) {
            super(out, value, bytes, new HashValue(value).size());
        }

        @Override
        long scan(Value value, long from, int count) {
            HashValue hash = new HashValue(value);
            if (value.hasTimedParts()) {
                return hash.scan(from, count, () -> sendSelected(hash));
            }
            out.start("HSET", value.key());
            long next = hash.scan(from, count, () -> out.add(hash.field()).add(hash.value()));
            out.endUnlessBare();
            return next;
        }

        @Override
        void resend(Value value, Slice name) {
            HashValue hash = new HashValue(value);
            if (hash.seek(name)) {
                sendSelected(hash);
            } else {
                out.start("HDEL", value.key()).add(name).end();
            }
        }

        private void sendSelected(HashValue hash) {
            Slice key = hash.owner().key();
            out.start("HSET", key).add(hash.field()).add(hash.value()).end();
            if (hash.expiresAt() != Database.NO_EXPIRY) {
                out.start("HPEXPIREAT", key)
                        .add(hash.expiresAt())
                        .add("FIELDS")
                        .add(1)
                        .add(hash.field())
                        .end();
            }
        }
    }
}
