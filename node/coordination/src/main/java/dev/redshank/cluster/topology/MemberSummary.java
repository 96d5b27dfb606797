package dev.redshank.cluster.topology;

import java.util.ArrayList;
import java.util.List;

/** The counts and lists that nearly every message needs. They are cached until the topology changes. */
record MemberSummary(int voters, int reachableVoters, List<ClusterMember> failedVoters, List<ClusterMember> suspects) {
    static MemberSummary of(List<ClusterMember> members) {
        int voters = 0;
        int reachable = 0;
        List<ClusterMember> failedVoters = new ArrayList<>();
        List<ClusterMember> suspects = new ArrayList<>();
        for (ClusterMember member : members) {
            if (member.isVoter()) {
                voters++;
                reachable += member.isFailedOrSuspected() ? 0 : 1;
            }
            if (member.isVoter() && member.isFailed()) {
                failedVoters.add(member);
            } else if (member.isSuspected()) {
                suspects.add(member);
            }
        }
        return new MemberSummary(voters, reachable, List.copyOf(failedVoters), List.copyOf(suspects));
    }
}
