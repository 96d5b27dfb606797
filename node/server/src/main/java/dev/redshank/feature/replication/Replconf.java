package dev.redshank.feature.replication;

import dev.redshank.cluster.topology.NodeId;
import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.memory.Decimal;
import dev.redshank.resp.ErrorReply;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** REPLCONF: what a replica says about itself, and the acknowledgements that follow. */
public final class Replconf {
    private static final int MAX_ADDRESS_BYTES = 255;
    private static final Pattern VERSION = Pattern.compile("(\\d{1,3})\\.\\d{1,3}\\.\\d{1,3}");

    private final SyncCommands sync;
    private final Replication replication;
    private final Waits waits;
    private final Commits commits;

    public Replconf(SyncCommands sync, Replication replication, Waits waits, Commits commits) {
        this.sync = sync;
        this.replication = replication;
        this.waits = waits;
        this.commits = commits;
    }

    void run(Call call) {
        if (call.count() % 2 == 0) {
            throw ErrorReply.syntax();
        }
        if (call.is(1, "ack")) {
            acknowledged(call);
        } else if (call.is(1, "getack")) {
            Optional.ofNullable(replication.upstream()).ifPresent(Upstream::acknowledge);
            if (call.client().role() == Client.Role.PRIMARY) {
                commits.onMark(call.arg(2));
            }
        } else if (call.is(1, "redshank-history")) {
            sync.checkMayServeSync(call);
            call.reply().simple(replication.guard().answer(call.text(2)));
        } else {
            for (int i = 1; i < call.count(); i += 2) {
                setOption(call, ReplicaState.of(call.client()).options, i);
            }
            call.reply().ok();
        }
    }

    /** REPLCONF ACK has no reply, not even an error. */
    private void acknowledged(Call call) {
        Replica replica = ReplicaState.of(call.client()).replica;
        if (replica != null && Decimal.isLong(call.arg(2))) {
            boolean isFirst = !replica.hasAcknowledged(0);
            replica.acknowledge(
                    call.longArg(2), call.is(3, "fack") && Decimal.isLong(call.arg(4)) ? call.longArg(4) : -1);
            commits.onAcknowledged(isFirst);
            waits.recheck();
        }
    }

    private static void setOption(Call call, ReplicaOptions options, int index) {
        int value = index + 1;
        switch (call.keyword(index)) {
            case "listening-port" -> options.listeningPort = (int) call.longArg(value, 0, 65535);
            case "ip-address" -> options.announcedIp = checkedAddress(call.text(value));
            case "capa" -> {
                options.readsEofMark |= call.is(value, "eof");
                options.followsIdChanges |= call.is(value, "psync2");
                options.isRedshank |= call.is(value, "redshank");
            }
            case "version" -> {
                Matcher version = VERSION.matcher(call.text(value));
                if (!version.matches()) {
                    throw ErrorReply.err("Unrecognized version format: " + call.text(value));
                }
                options.valkeyMajorVersion = Integer.parseInt(version.group(1));
            }
            case "redshank-node" -> {
                if (!NodeId.isValid(call.text(value))) {
                    throw ErrorReply.err("REPLCONF redshank-node must be a cluster node id");
                }
                options.clusterNodeId = call.text(value);
            }
            case "rdb-only" -> options.snapshotOnly = call.longArg(value, 0, 1) == 1;
            case "rdb-filter-only" -> {
                if (!call.arg(value).isEmpty() && !call.is(value, "functions")) {
                    throw ErrorReply.err("Unsupported rdb-filter-only option: " + call.text(value));
                }
                options.withKeys = false;
                options.withLibraries = !call.arg(value).isEmpty();
            }
            default -> throw ErrorReply.err("Unrecognized REPLCONF option: " + call.text(index));
        }
    }

    /** The address is repeated in INFO, where a comma or an equals sign would add fields. */
    private static String checkedAddress(String address) {
        if (address.length() > MAX_ADDRESS_BYTES || !address.matches("[\\w.:%-]*")) {
            throw ErrorReply.err("REPLCONF ip-address must be a host name or an IP address of up to "
                    + MAX_ADDRESS_BYTES + " bytes");
        }
        return address;
    }
}
