package dev.redshank.commands.zset;

import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.store.Value;
import dev.redshank.type.set.SetType;
import dev.redshank.type.set.SetValue;
import dev.redshank.type.zset.MemberVisitor;
import dev.redshank.type.zset.SortedSetType;
import dev.redshank.type.zset.SortedSetValue;
import org.jspecify.annotations.Nullable;

/** An input of a union, an intersection or a difference, read in place. A plain set's members all score 1. */
sealed interface Operand {
    int size();

    /** The member's score, or NaN if there is no such member. */
    double score(Slice member);

    void visit(MemberVisitor visitor);

    static Operand of(@Nullable Value value) {
        if (value == null) {
            return new Missing();
        }
        if (value.is(SortedSetType.DEFINITION)) {
            return new Sorted(new SortedSetValue(value));
        } else if (value.is(SetType.DEFINITION)) {
            return new Plain(new SetValue(value));
        } else {
            throw ErrorReply.wrongType();
        }
    }

    record Sorted(SortedSetValue set) implements Operand {
        @Override
        public int size() {
            return set.size();
        }

        @Override
        public double score(Slice member) {
            return set.score(member);
        }

        @Override
        public void visit(MemberVisitor visitor) {
            set.visit(0, size(), false, visitor);
        }
    }

    record Plain(SetValue set) implements Operand {
        private static final int PAGE = 256;

        @Override
        public int size() {
            return set.size();
        }

        @Override
        public double score(Slice member) {
            return set.contains(member) ? 1 : Double.NaN;
        }

        @Override
        public void visit(MemberVisitor visitor) {
            boolean[] wanted = {true};
            long cursor = 0;
            do {
                cursor = set.scan(cursor, PAGE, member -> wanted[0] = wanted[0] && visitor.visit(member, 1));
            } while (cursor != 0 && wanted[0]);
        }
    }

    record Missing() implements Operand {
        @Override
        public int size() {
            return 0;
        }

        @Override
        public double score(Slice member) {
            return Double.NaN;
        }

        @Override
        public void visit(MemberVisitor visitor) {}
    }
}
