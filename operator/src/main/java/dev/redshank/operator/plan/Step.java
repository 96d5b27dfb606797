package dev.redshank.operator.plan;

import dev.redshank.common.slots.SlotSet;
import dev.redshank.operator.topology.MigrationBatch;
import dev.redshank.operator.topology.PodIndex;
import dev.redshank.operator.topology.PodState;
import dev.redshank.operator.topology.ServerState;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.Collectors;

/** The one thing to do next. Each step is short, and safe to repeat or to abandon halfway. */
public sealed interface Step {
    /** A CamelCase word for conditions and events. */
    String reason();

    String message();

    /** A step that is carried out through the Kubernetes API. */
    sealed interface OnKubernetes extends Step {}

    /** A step that is carried out by commands to nodes. */
    sealed interface OnNodes extends Step {}

    /** A result that needs no action. */
    sealed interface Idle extends Step {}

    record Done() implements Idle {
        @Override
        public String reason() {
            return "Reconciled";
        }

        @Override
        public String message() {
            return "The cluster is healthy and matches the spec";
        }
    }

    /** The operator waits for something that should happen by itself. */
    record Wait(String reason, String message) implements Idle {}

    /** The operator cannot go on until a person acts. */
    record Blocked(String reason, String message) implements Idle {}

    /** Stands in for whatever was planned, while spec.paused is set. */
    record Paused(Step planned) implements Idle {
        @Override
        public String reason() {
            return "Paused";
        }

        @Override
        public String message() {
            return "spec.paused is set, so edits and faults are not acted on"
                    + (planned instanceof Done ? "" : ". Held back: " + planned.message());
        }
    }

    /** Sets the number of pods of some shards, and creates the shards that do not exist. */
    record Resize(SortedMap<Integer, Integer> sizes) implements OnKubernetes {
        @Override
        public String reason() {
            return "ResizingShards";
        }

        @Override
        public String message() {
            return sizes.entrySet().stream()
                    .map(size -> "shard " + size.getKey() + " to " + size.getValue())
                    .collect(Collectors.joining(", ", "Setting the number of pods: ", ""));
        }
    }

    record RemoveShard(int shard) implements OnKubernetes {
        @Override
        public String reason() {
            return "RemovingShard";
        }

        @Override
        public String message() {
            return "Removing shard " + shard + ", which owns no slots";
        }
    }

    record DeleteVolume(PodIndex index) implements OnKubernetes {
        @Override
        public String reason() {
            return "DeletingVolume";
        }

        @Override
        public String message() {
            return "Deleting the volume of removed pod " + index.ordinal() + " of shard " + index.shard();
        }
    }

    /** Keeps a volume after a scale-in, and lets the node on it be forgotten. */
    record RetireVolume(PodIndex index) implements OnKubernetes {
        @Override
        public String reason() {
            return "RetainingVolume";
        }

        @Override
        public String message() {
            return "Retaining the volume of removed pod " + index.ordinal() + " of shard " + index.shard();
        }
    }

    /** Deletes a pod and its volume, so that it returns as a new, empty node. */
    record Rebuild(PodState pod) implements OnKubernetes {
        @Override
        public String reason() {
            return "RebuildingPod";
        }

        @Override
        public String message() {
            return "Giving " + pod.name() + " a new volume, since it cannot start with its own: " + pod.problem();
        }
    }

    record Restart(PodState pod) implements OnKubernetes {
        @Override
        public String reason() {
            return "UpdatingPod";
        }

        @Override
        public String message() {
            return "Replacing " + pod.name() + " with an up-to-date pod";
        }
    }

    record MeetRequest(ServerState from, ServerState to) {}

    record Meet(List<MeetRequest> requests) implements OnNodes {
        @Override
        public String reason() {
            return "IntroducingNodes";
        }

        @Override
        public String message() {
            return "Telling nodes each other's addresses";
        }
    }

    /** Makes a node a replica. Whatever it held is replaced. */
    record Replicate(ServerState node, ServerState primary) implements OnNodes {
        @Override
        public String reason() {
            return "AttachingReplica";
        }

        @Override
        public String message() {
            return "Making " + node.name() + " a replica of " + primary.name();
        }
    }

    /** Turns a replica into an empty primary that knows no other node. */
    record Reset(ServerState node) implements OnNodes {
        @Override
        public String reason() {
            return "DetachingReplica";
        }

        @Override
        public String message() {
            return "Making " + node.name() + " the primary of its empty shard";
        }
    }

    enum Promotion {
        /** The primary pauses until the replica has caught up, so no write is lost. */
        HANDOVER,
        /** The replica holds an election without the old primary. */
        FORCE,
        /** The replica takes over without an election, for when too few primaries are left to hold one. */
        TAKEOVER,
        /** The replica takes over only if it can show that it has every acknowledged write. */
        SAFE_TAKEOVER
    }

    record Promote(ServerState replica, Promotion how) implements OnNodes {
        @Override
        public String reason() {
            return how == Promotion.HANDOVER ? "HandingOver" : "PromotingReplica";
        }

        @Override
        public String message() {
            return how == Promotion.HANDOVER
                    ? "Handing shard " + replica.shard() + " over to " + replica.name()
                    : "Promoting " + replica.name() + ", because the primary of shard " + replica.shard() + " is gone";
        }
    }

    record Assignment(ServerState primary, SlotSet slots) {}

    record Assign(List<Assignment> assignments) implements OnNodes {
        @Override
        public String reason() {
            return "AssigningSlots";
        }

        @Override
        public String message() {
            return "Assigning "
                    + assignments.stream()
                            .mapToInt(assignment -> assignment.slots().size())
                            .sum() + " slots that have no owner";
        }
    }

    /** Moves slots with their keys. It may stop early, between slots. */
    record MigrateSlots(ServerState from, ServerState to, SlotSet slots) implements OnNodes {
        public MigrationBatch migration() {
            return new MigrationBatch(slots, to.shard());
        }

        @Override
        public String reason() {
            return "MovingSlots";
        }

        @Override
        public String message() {
            return "Moving slots from " + from.name() + " to " + to.name();
        }
    }

    /** Clears importing and migrating marks that no longer stand for any keys. */
    record CloseSlots(ServerState node, SlotSet slots) implements OnNodes {
        @Override
        public String reason() {
            return "ClosingSlots";
        }

        @Override
        public String message() {
            return "Closing " + slots.size() + " slots left open on " + node.name();
        }
    }

    record Forget(String id, List<ServerState> nodes) implements OnNodes {
        @Override
        public String reason() {
            return "ForgettingNode";
        }

        @Override
        public String message() {
            return "Forgetting node " + id + ", which no pod runs any more";
        }
    }
}
