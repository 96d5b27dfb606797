package dev.redshank.simulation;

import dev.redshank.feature.replication.History;
import dev.redshank.type.list.End;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Checks that all nodes which are at one offset of one replication id hold the same keys. */
final class OffsetChecker {
    private record Position(String id, long offset) {}

    private final List<String> lists;
    private final List<String> volatileKeys;
    private final Map<Position, Long> digests = new HashMap<>();
    private final Map<Member, Position> latest = new HashMap<>();

    OffsetChecker(Keys keys) {
        lists = keys.lists();
        volatileKeys = lists.stream()
                .flatMap(list -> IntStream.range(0, Keys.VOLATILE_KEYS).mapToObj(i -> list + i))
                .toList();
    }

    void afterTurn(Member member) {
        History history = member.node().process().replication().history();
        Position position = new Position(history.id(), history.offset());
        if (history.isRecording() && !position.equals(latest.put(member, position))) {
            long digest = digestOf(member);
            Violation.check(
                    digests.computeIfAbsent(position, _ -> digest) == digest,
                    () -> member + " holds other keys at " + position + " than a node did before it");
        }
    }

    private long digestOf(Member member) {
        long digest = 0;
        for (String key : lists) {
            digest = 31 * digest
                    + member.<Long>readList(
                            key,
                            list -> list == null
                                    ? 0
                                    : list.size() + list.peek(End.RIGHT).hash());
        }
        for (String key : volatileKeys) {
            digest = 31 * digest
                    + member.<Long>read(
                            key,
                            value -> value == null
                                    ? 0
                                    : value.expiresAt() + value.payload().hash());
        }
        return digest;
    }
}
