package dev.redshank.transfer.net;

import dev.redshank.memory.HashSlot;
import dev.redshank.transfer.report.Words;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One server as another, or it itself, describes it. Only a node's own line has the slots that it is moving away. */
public record Member(
        String id,
        Address address,
        boolean myself,
        boolean failed,
        @Nullable String primaryId,
        BitSet slots,
        Map<Integer, String> migrating) {
    private static final int FIRST_SLOT_FIELD = 8;

    public static BitSet allSlots() {
        BitSet slots = new BitSet();
        slots.set(0, HashSlot.COUNT);
        return slots;
    }

    /** Reads a line of CLUSTER NODES. */
    static Member parse(String line, Address asked) throws IOException {
        try {
            String[] fields = line.split(" ", -1);
            List<String> flags = List.of(fields[2].split(",", -1));
            BitSet slots = new BitSet();
            Map<Integer, String> migrating = new HashMap<>();
            for (int i = FIRST_SLOT_FIELD; i < fields.length; i++) {
                String[] move = fields[i].replaceAll("[\\[\\]]", "").split("->-", -1);
                if (move.length == 2) {
                    migrating.put(slot(move[0]), move[1]);
                } else if (!fields[i].startsWith("[")) {
                    String[] range = fields[i].split("-", -1);
                    slots.set(slot(range[0]), slot(range[range.length - 1]) + 1);
                }
            }
            return new Member(
                    fields[0],
                    Address.parse(fields[1].split("@", -1)[0], asked),
                    flags.contains("myself"),
                    flags.contains("fail") || flags.contains("noaddr") || flags.contains("handshake"),
                    flags.contains("slave") ? fields[3] : null,
                    slots,
                    migrating);
        } catch (IndexOutOfBoundsException | NumberFormatException e) {
            throw new IOException(asked + " described a node as " + Words.quote(line), e);
        }
    }

    private static int slot(String digits) {
        return Objects.checkIndex(Integer.parseInt(digits), HashSlot.COUNT);
    }
}
