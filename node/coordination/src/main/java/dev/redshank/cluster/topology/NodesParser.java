package dev.redshank.cluster.topology;

import static java.util.Objects.requireNonNull;

import dev.redshank.common.slots.SlotSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a nodes.conf written by Redshank, Redis or Valkey. */
public final class NodesParser {
    private static final int FIRST_SLOT_FIELD = 8;
    private static final Pattern ADDRESS = Pattern.compile("(.*):(\\d{1,5})(?:@(\\d{1,5}))?");
    private static final Pattern MOVE = Pattern.compile("\\[(\\d+)-([<>])-(\\w+)]");
    private static final Pattern RANGE = Pattern.compile("(\\d+)(?:-(\\d+))?");
    private static final Pattern SPACES = Pattern.compile("\\s+");
    private static final Pattern COMMA = Pattern.compile(",");

    /** The file cannot be trusted. The message names the line and the cause. */
    public static final class CorruptException extends Exception {
        CorruptException(String message) {
            super(message);
        }
    }

    private record Line(int number, List<String> fields) {
        boolean hasFlag(String flag) {
            return fields.size() > 2 && split(COMMA, fields.get(2)).contains(flag);
        }

        NodeId id() {
            return new NodeId(fields.getFirst());
        }
    }

    private final Topology topology;

    private NodesParser(Topology topology) {
        this.topology = topology;
    }

    public static Topology parse(String text) throws CorruptException {
        List<Line> nodes = new ArrayList<>();
        List<Line> vars = new ArrayList<>();
        int number = 0;
        for (String raw : text.lines().toList()) {
            Line line = new Line(++number, split(SPACES, raw.strip()));
            if (!raw.isBlank() && !line.hasFlag("handshake")) {
                (line.fields.getFirst().equals("vars") ? vars : nodes).add(line);
            }
        }
        List<Line> mine = nodes.stream().filter(line -> line.hasFlag("myself")).toList();
        if (mine.size() != 1 || !NodeId.isValid(mine.getFirst().fields.getFirst())) {
            throw new CorruptException("exactly one line must have a valid id and the flag 'myself'");
        }
        NodesParser parser = new NodesParser(new Topology(mine.getFirst().id()));
        forEach(nodes, parser::readMember);
        forEach(nodes, parser::readRoleAndSlots);
        forEach(vars, parser::readVars);
        if (vars.isEmpty()) {
            // The line with the last vote is missing, so assume a vote in the current epoch to rule out voting twice.
            parser.topology.recordVote(parser.topology.currentEpoch());
        }
        return parser.topology;
    }

    private static void forEach(List<Line> lines, Consumer<Line> reader) throws CorruptException {
        for (Line line : lines) {
            try {
                reader.accept(line);
            } catch (IllegalArgumentException e) {
                throw new CorruptException("line " + line.number + ": " + e.getMessage());
            }
        }
    }

    private void readMember(Line line) {
        require(line.fields.size() >= FIRST_SLOT_FIELD, "a node needs at least 8 fields");
        require(!topology.isFull(), "too many nodes");
        List<String> location = split(COMMA, line.fields.get(1));
        ClusterMember member =
                line.hasFlag("myself") ? topology.myself() : topology.add(line.id(), NodeAddress.UNKNOWN);
        member.setAddress(address(location.getFirst()));
        location.stream().skip(1).forEach(field -> readName(member, field));
        member.setFailed(line.hasFlag("fail") && !topology.isMyself(member));
        member.setNoFailover(line.hasFlag("nofailover"));
        long epoch = number(line.fields.get(6), Long.MAX_VALUE, "epoch");
        topology.raiseCurrentEpoch(epoch);
        // A replica's line shows its primary's epoch.
        member.setConfigEpoch(line.fields.get(3).equals("-") ? epoch : 0);
    }

    private void readName(ClusterMember member, String field) {
        String value = field.substring(field.indexOf('=') + 1);
        if (field.startsWith("shard-id=")) {
            topology.setShardId(member, new NodeId(value));
        } else if (field.startsWith("nodename=") && NodeNames.isHumanName(value)) {
            member.setHumanName(value);
        } else if (field.startsWith("tls-port=")) {
            member.setAddress(member.address().withOtherPort(port(value)));
        } else if (field.startsWith("tcp-port=")) {
            NodeAddress tlsFirst = member.address();
            member.setAddress(new NodeAddress(tlsFirst.ip(), port(value), tlsFirst.busPort(), tlsFirst.port()));
        } else if (NodeNames.isHostname(field)) {
            member.setHostname(field);
        }
    }

    private void readRoleAndSlots(Line line) {
        ClusterMember member = requireNonNull(topology.find(line.id()));
        for (String field : line.fields.subList(FIRST_SLOT_FIELD, line.fields.size())) {
            Matcher move = MOVE.matcher(field);
            if (move.matches()) {
                SlotTable slots = topology.slots();
                SlotMoves moves = move.group(2).equals(">") ? slots.migrating() : slots.importing();
                moves.set(slot(move.group(1)), topology.find(new NodeId(move.group(3))));
            } else {
                topology.slots().assignAll(range(field), member);
            }
        }
        if (!line.fields.get(3).equals("-")) {
            topology.makeReplica(member, new NodeId(line.fields.get(3)));
        }
    }

    private void readVars(Line line) {
        require(line.fields.size() % 2 == 1, "'vars' needs a value for each name");
        for (int i = 1; i < line.fields.size(); i += 2) {
            String value = line.fields.get(i + 1);
            switch (line.fields.get(i)) {
                case "currentEpoch" -> topology.raiseCurrentEpoch(number(value, Long.MAX_VALUE, "epoch"));
                case "lastVoteEpoch" -> topology.recordVote(number(value, Long.MAX_VALUE, "epoch"));
                case "forgotten" -> topology.setForgotten(new NodeId(value), true);
                case "givenAway" -> topology.slots().migratedAway().addAll(SlotRanges.parse(value));
                case "promised" -> readPromise(Ballot.parse(value));
                case "durable" -> topology.setDurableShard(DurableShard.parse(value));
                case "dataGeneration" -> topology.setDataGeneration(number(value, Long.MAX_VALUE, "generation"));
                case "external" -> readExternal(value.split("=", 2));
                default -> {}
            }
        }
    }

    private void readPromise(@Nullable Ballot ballot) {
        if (ballot == null) {
            throw new IllegalArgumentException("'promised' is not a ballot: a number and a node id");
        }
        topology.promise(ballot);
    }

    private void readExternal(String[] idAndAddress) {
        ClusterMember member = topology.named(idAndAddress[0]);
        if (member != null && idAndAddress.length == 2) {
            member.setExternal(ExternalAddress.parse(idAndAddress[1]));
        }
    }

    private static NodeAddress address(String text) {
        Matcher address = ADDRESS.matcher(text);
        require(address.matches() && NodeNames.isIp(address.group(1)), "the address is not ip:port@bus-port");
        int port = port(address.group(2));
        String busPort = address.group(3);
        return new NodeAddress(
                address.group(1), port, busPort == null ? port + NodeAddress.BUS_PORT_OFFSET : port(busPort));
    }

    private static SlotSet range(String text) {
        Matcher range = RANGE.matcher(text);
        require(range.matches(), "'" + text + "' is not a slot or a range of slots");
        int first = slot(range.group(1));
        int last = range.group(2) == null ? first : slot(range.group(2));
        require(first <= last, "the range " + text + " runs backwards");
        return SlotSet.range(first, last);
    }

    private static int port(String text) {
        return (int) number(text, NodeAddress.MAX_PORT, "port");
    }

    private static int slot(String text) {
        return (int) number(text, SlotSet.SLOT_COUNT - 1, "slot");
    }

    private static long number(String text, long max, String what) {
        long value = text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
        require(value >= 0 && value <= max, "'" + text + "' is not a valid " + what);
        return value;
    }

    private static List<String> split(Pattern separator, String text) {
        return List.of(separator.split(text, -1));
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
