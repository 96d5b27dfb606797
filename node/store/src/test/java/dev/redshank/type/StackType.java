package dev.redshank.type;

import dev.redshank.memory.Memory;
import dev.redshank.memory.Mover;
import dev.redshank.memory.Slice;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbOutput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.rdb.ValueCodec;
import dev.redshank.store.Keyspace;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.store.Representation;
import dev.redshank.store.StructureWalk;
import dev.redshank.store.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A type that the product does not have: a stack of numbers, as a linked list with a block for each. */
final class StackType {

    private static final int TYPE_BYTE = 100;
    private static final int NUMBER = 8;
    private static final int NODE_BYTES = 16;

    static final TypeDefinition DEFINITION = withTag(15);

    private StackType() {}

    static TypeDefinition withTag(int tag) {
        return new TypeDefinition(tag, "stack" + tag, new Nodes(), new Codec(), Slicer::new);
    }

    static Value create(Value value) {
        value.resize(Long.BYTES).putLong(0, 0);
        value.setStructured(true);
        return value;
    }

    static void push(Value stack, long number) {
        long node = stack.storage().allocator().allocate(NODE_BYTES);
        Memory.putLong(node, stack.payload().getLong(0));
        Memory.putLong(node + NUMBER, number);
        stack.payload().putLong(0, node);
    }

    /** The numbers in the order in which they were pushed. */
    static List<Long> numbers(Value stack) {
        List<Long> numbers = new ArrayList<>();
        for (long node = stack.payload().getLong(0); node != 0; node = Memory.getLong(node)) {
            numbers.add(Memory.getLong(node + NUMBER));
        }
        return numbers.reversed();
    }

    private static final class Nodes implements Representation {

        @Override
        public String encoding(Value value) {
            return "linkedlist";
        }

        @Override
        public boolean releaseStep(OffHeapStorage storage, long payload) {
            long top = Memory.getLong(payload);
            if (top != 0) {
                Memory.putLong(payload, Memory.getLong(top));
                storage.allocator().free(top, NODE_BYTES);
            }
            return top == 0;
        }

        @Override
        public StructureWalk walk(OffHeapStorage storage, Mover mover) {
            return payload -> {
                for (long link = payload; Memory.getLong(link) != 0; link = Memory.getLong(link)) {
                    mover.offerAt(link, NODE_BYTES);
                }
                return false;
            };
        }

        @Override
        public void copyStructure(Value source, Value target) {
            create(target);
            numbers(source).forEach(number -> push(target, number));
        }

        @Override
        public long structureBytes(Value value, int samples) {
            return (long) NODE_BYTES * numbers(value).size();
        }
    }

    private static final class Codec implements ValueCodec {

        @Override
        public int typeByte(Value value, RdbVersion version) {
            return TYPE_BYTE;
        }

        @Override
        public void write(Value value, RdbOutput out) {
            out.length(numbers(value).size());
            numbers(value).forEach(out::fixedLong);
        }

        @Override
        public boolean reads(int typeByte, int version) {
            return typeByte == TYPE_BYTE;
        }

        @Override
        public Value read(int typeByte, RdbInput in, Keyspace keyspace, Slice key) throws IOException {
            Value stack = create(keyspace.detached(key, DEFINITION, 0));
            for (int left = in.count(); left > 0; left--) {
                push(stack, in.fixedLong());
            }
            return stack;
        }
    }

    private static final class Slicer extends ValueSlicer {

        private int sent;

        Slicer(Value value, CommandSink out) {
            super(value, out, numbers(value).size());
        }

        @Override
        public boolean canRepair(Value value) {
            return false;
        }

        @Override
        public boolean isComplete(Value value) {
            return sent == numbers(value).size();
        }

        @Override
        protected void repair(Value value) {
            throw new IllegalStateException("a stack is sent again");
        }

        @Override
        protected void send(Value value, int elements) {
            for (long number :
                    numbers(value).stream().skip(sent).limit(elements).toList()) {
                batch("STACK.PUSH").add(number);
                sent++;
            }
            endBatch();
        }
    }
}
