package dev.redshank.cluster.durability;

import dev.redshank.cluster.bus.Body;
import dev.redshank.cluster.core.Context;
import dev.redshank.cluster.core.Messenger;
import dev.redshank.cluster.core.Quorum;
import dev.redshank.cluster.topology.Ballot;
import dev.redshank.cluster.topology.Contact;
import dev.redshank.cluster.topology.Member;
import dev.redshank.cluster.topology.NodeId;
import dev.redshank.cluster.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the other members of this shard have said of their copies. Messages may be lost, so they are repeated. */
final class Siblings {
    private static final long REPEAT_MS = 100;

    /** A node that sends other messages for this long, and no answer, does not know durable mode. */
    private static final long PATIENCE_MS = 2000;

    private record Question(Body.Pledge.Kind kind, Ballot ballot) {}

    private static final class Dealings {
        Body.@Nullable Pledge standing;
        final Map<Question, Long> askedAtMs = new HashMap<>();
        long unansweredSinceMs = Contact.NEVER;
        int heardWhileUnanswered;
        long heardAtMs;
    }

    private final Context context;
    private final Topology topology;
    private final Messenger messenger;
    private final Map<NodeId, Dealings> byMember = new HashMap<>();

    Siblings(Context context, Messenger messenger) {
        this.context = context;
        this.topology = context.topology();
        this.messenger = messenger;
    }

    /** The rest of the shard, and any node that a quorum names. */
    List<Member> all(List<Quorum> quorums) {
        Member head = topology.headOf(context.myself());
        Stream<Member> named = quorums.stream()
                .flatMap(quorum -> quorum.members().stream())
                .map(topology::find)
                .filter(Objects::nonNull);
        return Stream.of(Stream.of(head), topology.membersOf(context.myself().shardId()).stream(), named)
                .flatMap(members -> members)
                .filter(member -> !topology.isMyself(member))
                .distinct()
                .toList();
    }

    /** Sends what expects an answer, unless the like has just been sent. */
    void ask(Member member, Body.Pledge pledge) {
        Dealings dealings = dealingsWith(member.id());
        dealings.askedAtMs.values().removeIf(atMs -> context.elapsedMs(atMs) >= REPEAT_MS / 2);
        if (dealings.askedAtMs.putIfAbsent(new Question(pledge.kind(), pledge.ballot()), context.nowMs()) != null) {
            return;
        }
        if (dealings.unansweredSinceMs == Contact.NEVER) {
            dealings.unansweredSinceMs = context.nowMs();
        } else if (member.contact().heardAtMs > dealings.heardAtMs
                && member.contact().isConnected()) {
            dealings.heardWhileUnanswered++;
        }
        dealings.heardAtMs = member.contact().heardAtMs;
        messenger.send(member, pledge);
    }

    void answer(Member member, Body.Pledge pledge) {
        messenger.send(member, pledge);
    }

    void onHeard(Member sender, Body.Pledge pledge) {
        Dealings dealings = dealingsWith(sender.id());
        dealings.unansweredSinceMs = Contact.NEVER;
        dealings.heardWhileUnanswered = 0;
        boolean overtaken =
                dealings.standing != null && dealings.standing.ballot().isAbove(pledge.ballot());
        if (pledge.kind() == Body.Pledge.Kind.STANDING && !overtaken) {
            dealings.standing = pledge;
        }
    }

    /** What the member said when it promised this ballot, or null if it has not. */
    Body.@Nullable Pledge promiseOf(NodeId id, Ballot ballot) {
        Body.Pledge standing = standingOf(id);
        return standing != null && standing.ballot().equals(ballot) && !hasLeft(id) ? standing : null;
    }

    boolean vouches(NodeId id, Ballot ballot) {
        Body.Pledge promise = promiseOf(id, ballot);
        return promise != null && promise.vouches();
    }

    private Body.@Nullable Pledge standingOf(NodeId id) {
        Dealings dealings = byMember.get(id);
        return dealings == null ? null : dealings.standing;
    }

    /** It is forgotten, or says that it is in another shard. It will never stand for election here. */
    boolean hasLeft(NodeId id) {
        Body.Pledge standing = standingOf(id);
        return topology.forgotten().contains(id)
                || (standing != null
                        && !standing.shard().equals(context.myself().shardId()));
    }

    /** Redis, Valkey, or a release before durable mode. */
    boolean isForeign(Member member) {
        Dealings dealings = byMember.get(member.id());
        return dealings != null
                && dealings.heardWhileUnanswered >= 3
                && context.elapsedMs(dealings.unansweredSinceMs) > PATIENCE_MS;
    }

    boolean isInUse() {
        return !byMember.isEmpty();
    }

    void forgetStrangers(List<Member> known) {
        byMember.keySet()
                .removeIf(id -> known.stream().noneMatch(member -> member.id().equals(id)));
    }

    private Dealings dealingsWith(NodeId id) {
        return byMember.computeIfAbsent(id, _ -> new Dealings());
    }
}
