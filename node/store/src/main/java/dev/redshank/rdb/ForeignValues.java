package dev.redshank.rdb;

import dev.redshank.memory.Slice;
import java.io.IOException;

/** Names and skips what this node cannot hold: the data of modules, and the types that it lacks. */
final class ForeignValues {
    private static final int OLD_MODULE_VALUE = 6;
    private static final int MODULE_VALUE = 7;
    private static final int ARRAY = 28;
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

    private ForeignValues() {}

    /** Reads the start of a value, and returns the name of its type. */
    static String readTypeName(int typeByte, RdbInput in) throws IOException {
        if (typeByte == MODULE_VALUE || typeByte == OLD_MODULE_VALUE) {
            return "the module type '" + moduleName(in.length()) + "'";
        }
        return isArray(typeByte, in) ? "the type array" : "type " + typeByte + " of format " + in.version();
    }

    /** Whether the format says where such a value ends. */
    static boolean canSkip(int typeByte, RdbInput in) {
        return typeByte == MODULE_VALUE || isArray(typeByte, in);
    }

    /** Skips what follows {@link #readTypeName}. */
    static void skip(int typeByte, RdbInput in) throws IOException {
        if (typeByte == MODULE_VALUE) {
            skipModuleItems(in);
            return;
        }
        long elements = in.length();
        if (in.length() == 1) {
            in.length();
        }
        for (; elements != 0; elements--) {
            in.length();
            long tag = in.length();
            Slice _ = tag == 1 || tag == 2 ? in.take(Long.BYTES) : in.string();
        }
    }

    /** Skips a record that a module keeps beside the keys. Redis Stack writes some even if no module has been used. */
    static void skipModuleAux(RdbInput in) throws IOException {
        in.length();
        skipModuleItems(in);
    }

    private static boolean isArray(int typeByte, RdbInput in) {
        return typeByte == ARRAY && !RdbVersion.isValkey(in.version());
    }

    /** Each item has a tag: signed, unsigned, float, double or string. */
    private static void skipModuleItems(RdbInput in) throws IOException {
        for (int tag = in.count(); tag != 0; tag = in.count()) {
            switch (tag) {
                case 1, 2 -> in.length();
                case 3 -> in.take(Float.BYTES);
                case 4 -> in.take(Double.BYTES);
                case 5 -> in.string();
                default -> throw new CorruptDataException("a module's data has an item of kind " + tag);
            }
        }
    }

    /** A module's id is nine letters of six bits each, then ten bits of version. */
    private static String moduleName(long id) {
        StringBuilder name = new StringBuilder();
        for (int shift = Long.SIZE - 6; shift >= 10; shift -= 6) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> shift) & 63));
        }
        return name.toString();
    }
}
