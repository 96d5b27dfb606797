package dev.redshank.feature.slotmigration;

import dev.redshank.cluster.migration.MoveJob;
import dev.redshank.common.slots.SlotSet;
import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Executor;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.feature.memory.MemoryLimit;
import dev.redshank.feature.replication.ReplicationSettings;
import dev.redshank.feature.replication.WriteCheck;
import dev.redshank.feature.slotmigration.copy.CommandQueue;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ProtocolException;
import dev.redshank.resp.Request;
import dev.redshank.resp.RequestParser;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Keyspace;

/** Runs the commands that one move's source sends. They may write to the slots of that move, and do nothing else. */
public final class Import {
    /** Room under maxmemory for what is on its way, so that the move fails before any key is evicted for it. */
    private static final long MAX_HEADROOM_BYTES = 2L << 20;

    private final ReplicationSettings replicationSettings;
    private final WriteCheck writeCheck;
    private final CommandTable commands;
    private final Keyspace keyspace;
    private final Executor executor;
    private final Clients clients;
    private final MemoryLimit memoryLimit;
    private final AtomicMoves owner;
    private final MoveJob job;
    private final Client connection;
    private final Client writer;
    private final Buffer input;
    private final RequestParser parser = new RequestParser();
    private final Request request = new Request();
    private final KeyList keys = new KeyList();
    private boolean copied;
    private boolean ended;
    private long heardAtMs;

    public Import(
            AtomicMoves owner,
            MoveJob job,
            Client connection,
            ReplicationSettings replicationSettings,
            WriteCheck writeCheck,
            CommandTable commands,
            Keyspace keyspace,
            Executor executor,
            Clients clients,
            MemoryLimit memoryLimit) {
        this.replicationSettings = replicationSettings;
        this.writeCheck = writeCheck;
        this.commands = commands;
        this.keyspace = keyspace;
        this.executor = executor;
        this.clients = clients;
        this.memoryLimit = memoryLimit;
        this.owner = owner;
        this.job = job;
        this.connection = connection;
        this.writer = clients.createInternal(Client.Role.LOADER);
        this.input = new Buffer(keyspace.storage().allocator());
        this.heardAtMs = keyspace.storage().clock().elapsedMs();
    }

    MoveJob job() {
        return job;
    }

    Client connection() {
        return connection;
    }

    long silenceMs() {
        return keyspace.storage().clock().elapsedMs() - heardAtMs;
    }

    void tick() {
        if (silenceMs() > replicationSettings.timeoutSeconds.get() * 1000L) {
            fail("The source has been silent for longer than repl-timeout");
        }
    }

    /** Takes the next bytes of the stream, which may end anywhere. An error ends the import. */
    void receive(Slice chunk) {
        heardAtMs = keyspace.storage().clock().elapsedMs();
        try {
            if (!chunk.isEmpty()) {
                writeCheck.checkWritable();
                runAll(chunk);
            }
        } catch (ErrorReply error) {
            fail(error.text());
            throw error;
        }
        if (copied && job.state() == MoveJob.State.RECEIVING_SNAPSHOT) {
            owner.input(moves -> moves.target().onCopied(job));
        }
        if (ended && job.state() == MoveJob.State.WAITING_FOR_PAUSED) {
            owner.input(moves -> moves.target().onComplete(job));
        }
    }

    void fail(String why) {
        owner.input(moves -> moves.target().onBroken(job, why));
    }

    void close() {
        connection.closeAfterReply();
        clients.release(writer);
        input.close();
    }

    private void runAll(Slice chunk) {
        if ((long) input.length() + chunk.length() > CommandQueue.MAX_BYTES + 1024L * 1024) {
            throw ErrorReply.err("a command of the slot migration is larger than the limit of 1 GiB");
        }
        Slice bytes = input.append(chunk).contents().part(0, input.length());
        checkMemory(bytes.length());
        // As on a replica, keys expire when the source says so.
        keyspace.setExpiryMode(ExpiryMode.IGNORE);
        int position = 0;
        for (int end = parse(bytes, 0); end != RequestParser.INCOMPLETE; end = parse(bytes, position)) {
            run();
            checkMemory(0);
            position = end;
        }
        request.clear();
        input.consume(position);
        if (input.isEmpty()) {
            input.clear();
        }
    }

    private int parse(Slice bytes, int position) {
        try {
            return parser.parse(bytes, position, request, keyspace.storage().scratch());
        } catch (ProtocolException e) {
            throw ErrorReply.err("the stream of the slot migration is damaged: " + e.getMessage());
        }
    }

    private void run() {
        if (!ended && request.count() == 1 && request.get(0).is(copied ? "end" : "copied")) {
            ended = copied;
            copied = true;
            return;
        }
        Command command = request.count() == 0 ? null : commands.findInStream(request);
        if (ended || command == null || !command.acceptsCount(request.count()) || !isConfined(command)) {
            throw ErrorReply.err("the slot migration sent something other than a write to its slots");
        }
        executor.execute(writer, command, request);
        Buffer reply = writer.reply().buffer();
        if (!reply.isEmpty() && reply.contents().get(0) == '-') {
            // Only the code is repeated, since the text can quote arguments.
            String code = reply.contents().toString().substring(1).split("[ \r]", 2)[0];
            throw ErrorReply.err("the slot migration's " + command.name() + " failed with " + code);
        }
        reply.clear();
    }

    private boolean isConfined(Command command) {
        SlotSet slots = job.move().slots();
        if (command.name().equals("cluster|syncslots")) {
            return request.count() == 5
                    && request.get(2).is("redshank-groups")
                    && slots.contains(request.get(3).slot());
        }
        boolean confined = Flag.mayWrite(command.flagBits())
                && !command.has(Flag.NO_MANDATORY_KEYS)
                && !command.name().equals("migrate")
                && command.collectKeys(request, keys.clear())
                && keys.size() > 0
                && keys.use(0).isKey();
        for (int i = 0; confined && i < keys.size(); i++) {
            confined = slots.contains(keys.key(i).slot());
        }
        return confined;
    }

    private void checkMemory(long comingBytes) {
        long limit = keyspace.storage().settings().maxmemory.get();
        if (limit == 0) {
            return;
        }
        long used = memoryLimit.countedBytes();
        if (used + comingBytes + Math.min(limit / 4, MAX_HEADROOM_BYTES) > limit) {
            throw new ErrorReply("OOM the slots do not fit under the target's maxmemory");
        }
    }
}
