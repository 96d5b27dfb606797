package dev.redshank.simulation;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.bus.Message;
import dev.redshank.cluster.core.Move;
import dev.redshank.cluster.topology.NodeId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Checks that a source grants its slots to the target only once a replica has the record of that decision too. */
final class MoveChecker {
    private final Counters counters;
    private final Map<NodeId, Set<Member>> holdersByMove = new HashMap<>();
    private final Set<NodeId> granted = new HashSet<>();

    MoveChecker(Counters counters) {
        this.counters = counters;
    }

    void afterTurn(Member member) {
        Map<String, String> records = member.node().keyspace().database(0).auxFields();
        // Most of the time the quorum record is the only one.
        if (records.size() > 1) {
            records.forEach((id, text) -> {
                if (text.startsWith(Move.Stage.GIVEN.name())) {
                    holdersByMove
                            .computeIfAbsent(new NodeId(id), _ -> new HashSet<>())
                            .add(member);
                }
            });
        }
    }

    void onMessage(Member sender, Message message) {
        if (message.body() instanceof Body.Handoff step
                && step.kind() == Body.Handoff.Kind.GRANT
                && sender.leadership().isOn()
                && granted.add(step.move())) {
            counters.add(Counter.ATOMIC_MOVES);
            Violation.check(
                    holdersByMove.getOrDefault(step.move(), Set.of()).stream()
                            .anyMatch(holder -> !holder.equals(sender)),
                    () -> sender + " has granted slots although no other member has the record of it");
        }
    }
}
