package dev.redshank.engine;

import dev.redshank.memory.Allocator;
import dev.redshank.memory.Buffer;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.store.Database;
import dev.redshank.store.OffHeapStorage;
import org.jspecify.annotations.Nullable;

/** A source of commands: a connection, the primary's stream, a script, or the AOF while it loads. */
public final class Client {
    /** The kind of client. */
    public enum Role {
        NORMAL,
        /** A connection that asked for the replication stream. */
        REPLICA,
        /** The stream from this node's primary. */
        PRIMARY,
        /** The internal client that replays the AOF. */
        LOADER,
        /** The internal client that runs a script's calls. */
        SCRIPT
    }

    private final Clients owner;

    private final long id;
    private final Buffer output;
    private final Buffer deferredPushes;
    private final ReplyWriter reply;
    private final ReplyWriter pushes;
    private final ClientIdentity identity;
    private final @Nullable Object[] attributes = new Object[ClientAttribute.MAX_ATTRIBUTES];
    private final Transaction transaction;
    private final ClientOffsets offsets = new ClientOffsets();
    private @Nullable Connection connection;
    private @Nullable Suspension suspension;
    private @Nullable Command lastCommand;
    private Role role;
    private Database database;
    private int flags;
    private boolean executing;
    private long errorReplies;

    Client(long id, Role role, Clients owner, OffHeapStorage storage, Database database) {
        this.owner = owner;
        // A script's replies and the AOF's are not a connection's, and closing clients would not free them.
        Allocator allocator = role == Role.NORMAL ? owner.memory().buffers() : storage.allocator();
        this.id = id;
        this.role = role;
        this.output = new Buffer(allocator);
        this.deferredPushes = new Buffer(allocator);
        this.reply = new ReplyWriter(output, this::countError);
        this.pushes = new ReplyWriter(deferredPushes, _ -> {});
        this.identity =
                new ClientIdentity(storage.clock().elapsedMs(), owner.memory().heap());
        this.transaction = new Transaction(allocator, owner.memory().heap());
        this.database = database;
    }

    public long id() {
        return id;
    }

    public Role role() {
        return role;
    }

    public void becomeReplica() {
        role = Role.REPLICA;
    }

    /**
     * Whether the client is the primary or the AOF. Their commands were accepted once already, so no limit, ACL or
     * redirection may refuse them.
     */
    public boolean mustBeObeyed() {
        return role == Role.PRIMARY || role == Role.LOADER;
    }

    public boolean has(ClientFlag flag) {
        return (flags & 1 << flag.ordinal()) != 0;
    }

    public void set(ClientFlag flag, boolean on) {
        flags = on ? flags | 1 << flag.ordinal() : flags & ~(1 << flag.ordinal());
    }

    public Database database() {
        return database;
    }

    public void select(Database newDatabase) {
        database = newDatabase;
    }

    /** The writer for the reply to the client's current command. */
    public ReplyWriter reply() {
        return reply;
    }

    /**
     * The writer for push messages, such as those of pub/sub and tracking. A push never lands inside a reply: if the
     * client is running a command, it follows that command's reply.
     */
    public ReplyWriter pushes() {
        if (connection != null) {
            owner.boundMemory();
            connection.flushSoon();
        }
        pushes.useResp3(reply.isResp3());
        return executing ? pushes : reply;
    }

    /** Answers with the error of a command that a script called. The error statistics have counted it already. */
    public void relayError(String error) {
        new ReplyWriter(output, _ -> errorReplies++).error(error);
    }

    /** The connection, or null for the internal client of a script or the AOF. */
    public @Nullable Connection connection() {
        return connection;
    }

    public Endpoint remoteAddress() {
        return connection == null ? Endpoint.UNKNOWN : connection.link().remote();
    }

    public Endpoint localAddress() {
        return connection == null ? Endpoint.UNKNOWN : connection.link().local();
    }

    public ClientIdentity identity() {
        return identity;
    }

    /** A feature's own state for this client. */
    public <T> T attribute(ClientAttribute<T> attribute) {
        return attribute.valueIn(attributes);
    }

    public boolean isSubscribed() {
        return has(ClientFlag.SUBSCRIBED);
    }

    public ClientOffsets offsets() {
        return offsets;
    }

    public Transaction transaction() {
        return transaction;
    }

    public @Nullable Suspension suspension() {
        return suspension;
    }

    public @Nullable Command lastCommand() {
        return lastCommand;
    }

    /** Whether one of the client's commands is running. */
    public boolean isExecuting() {
        return executing;
    }

    /**
     * Closes the connection and drops its unsent replies. The client is freed only between commands, so this is safe to
     * call from anywhere.
     */
    public void close() {
        owner.closeSoon(this);
    }

    /** Closes the connection once the reply to the current command has been sent. */
    public void closeAfterReply() {
        set(ClientFlag.CLOSE_AFTER_REPLY, true);
        if (connection != null) {
            connection.flushSoon();
        }
    }

    void connect(Connection newConnection) {
        connection = newConnection;
    }

    void setSuspension(@Nullable Suspension newSuspension) {
        suspension = newSuspension;
    }

    void setLastCommand(@Nullable Command command) {
        lastCommand = command;
    }

    long errorReplies() {
        return errorReplies;
    }

    void beginCommand() {
        executing = true;
    }

    void endCommand() {
        executing = false;
        if (!deferredPushes.isEmpty()) {
            output.append(deferredPushes.contents());
            deferredPushes.close();
        }
    }

    void releaseBuffers() {
        output.close();
        deferredPushes.close();
        transaction.clear();
    }

    private void countError(String error) {
        errorReplies++;
        owner.countError(this, error);
    }
}
