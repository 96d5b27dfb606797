package dev.redshank.engine;

import dev.redshank.journal.Effect;
import dev.redshank.journal.WriteLog;
import dev.redshank.memory.Scratch;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import dev.redshank.platform.Loop;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.resp.Request;
import dev.redshank.store.Database;
import dev.redshank.store.ExpiryMode;
import dev.redshank.store.Keyspace;
import dev.redshank.store.Prefetcher;
import dev.redshank.store.StoreSettings;
import java.io.IOException;
import java.util.BitSet;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The context that a command's handler gets: its arguments, client, database and reply. The object is reused, so
 * nothing may keep it after the handler returns.
 *
 * <p>A command that reports a change (see {@link Database#changed}) is propagated to the AOF and the replicas as it was
 * received. A command whose outcome depends on time or chance propagates a deterministic {@link #effect} instead.
 */
public final class Call extends Arguments {
    private final Keyspace keyspace;
    private final ServerSettings settings;
    private final WriteLog writeLog;
    private final Effect effect;
    private final Suspensions suspensions;
    private final BlockedOnKeys blockedOnKeys;
    private final LateBound<Authorizer> authorizer;
    private final BitSet secretArguments = new BitSet();
    private final Prefetcher prefetcher = new Prefetcher();
    private @Nullable Client client;
    private @Nullable Command command;
    private boolean choseEffects;
    private int replyStart;

    public Call(
            Keyspace keyspace,
            ServerSettings settings,
            WriteLog writeLog,
            Effect effect,
            Suspensions suspensions,
            BlockedOnKeys blockedOnKeys,
            LateBound<Authorizer> authorizer) {
        this.keyspace = keyspace;
        this.settings = settings;
        this.writeLog = writeLog;
        this.effect = effect;
        this.suspensions = suspensions;
        this.blockedOnKeys = blockedOnKeys;
        this.authorizer = authorizer;
    }

    void bind(Client newClient, Command newCommand, Request request) {
        client = newClient;
        command = newCommand;
        choseEffects = false;
        replyStart = newClient.reply().mark();
        secretArguments.clear();
        bindRequest(request);
    }

    public Client client() {
        return Objects.requireNonNull(client);
    }

    public Command command() {
        return Objects.requireNonNull(command);
    }

    public ReplyWriter reply() {
        return client().reply();
    }

    /** Whether the reply is an error itself. That of EXEC may only hold some. */
    boolean repliedWithError() {
        return replyBytes() == 0 || reply().buffer().contents().get(replyStart) == '-';
    }

    /** The size of the reply so far. */
    public long replyBytes() {
        return Math.max(0, reply().mark() - replyStart);
    }

    public Database db() {
        return client().database();
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    public Scratch scratch() {
        return keyspace.storage().scratch();
    }

    public StoreSettings storeSettings() {
        return keyspace.storage().settings();
    }

    /** The value of proto-max-bulk-len, which also bounds the strings that commands build. */
    public long maxBulkBytes() {
        return settings.maxBulkBytes.get();
    }

    public boolean isCluster() {
        return settings.isCluster();
    }

    /** Whether the user may read every key, which a command needs if its keys cannot be known before it runs. */
    public boolean mayReadAllKeys() {
        return authorizer.get().mayReadAllKeys(client());
    }

    /** The Unix time in milliseconds, which does not change while the command runs. */
    public long nowMs() {
        return keyspace.storage().clock().unixMs();
    }

    /**
     * Whether an expiry time has passed already, so that the command which sets it must delete the key instead. This is
     * never so for commands from the primary or the AOF, because those streams carry their own deletions.
     */
    public boolean hasPassed(long unixMs) {
        return unixMs <= nowMs() && keyspace().expiryMode() == ExpiryMode.DELETE;
    }

    /**
     * Starts a command that is propagated in place of the received one. End it with {@link Effect#log}. A call may have
     * several effects.
     */
    public Effect effect(String name) {
        return effectIn(db(), name);
    }

    public Effect effectIn(Database database, String name) {
        choseEffects = true;
        return effect.start(database.index(), name);
    }

    /** Logs the command as it was received, even if it reports no change. */
    public void effectAsReceived() {
        choseEffects = true;
        writeLog.append(client().database().index(), request());
    }

    /** Keeps the received command out of the log. */
    public void noEffect() {
        choseEffects = true;
    }

    /** Keeps an argument out of the slow log and MONITOR. */
    public void redact(int index) {
        secretArguments.set(index);
    }

    public boolean isRedacted(int index) {
        return secretArguments.get(index);
    }

    /** Whether the command may block. In a transaction, a script or the replication stream it must answer at once. */
    public boolean mayBlock() {
        return client().role() == Client.Role.NORMAL && !client().has(ClientFlag.IN_EXEC);
    }

    /** Blocks the client, with no reply yet, until one of the keys changes. {@link #mayBlock} must hold. */
    public void block(KeyWait wait) {
        blockedOnKeys.block(this, wait);
    }

    /**
     * Makes the clients that are blocked on this key try again, after a change that does not go through
     * {@link Database#changed}.
     */
    public void signalKeyAsReady(Slice key) {
        blockedOnKeys.signal(db(), key);
    }

    /** Makes the command that has just blocked run again after this long, even if none of its keys changes. */
    public void retryBlockedAfter(long delayMs) {
        Objects.requireNonNull(client().suspension()).remindAfter(delayMs);
    }

    /** Blocks the client, with no reply yet, until the suspension is resumed. {@link #mayBlock} must hold. */
    public Suspension suspend() {
        return suspensions.suspend(client(), command());
    }

    /**
     * Does blocking work off the data thread, and answers OK or an error that starts with the given words. In a
     * transaction, which cannot wait, the work is done on the spot.
     */
    public void offload(String executor, Loop.Blocking work, String errorPrefix) {
        if (mayBlock()) {
            suspend().concludeAfter(executor, work, errorPrefix);
            return;
        }
        try {
            work.run();
            reply().ok();
        } catch (IOException e) {
            throw ErrorReply.err(errorPrefix + Disk.describe(e));
        }
    }

    /** Prefetches keys in batches for a loop over many of them. The loop calls this with the index of each key. */
    public void prefetchKeys(int index, int firstIndex, int step) {
        if ((index - firstIndex) / step % Prefetcher.MAX_KEYS == 0 && index + step < count()) {
            for (int i = index; i < Math.min(count(), index + step * Prefetcher.MAX_KEYS); i += step) {
                prefetcher.add(db(), arg(i));
            }
            prefetcher.run();
        }
    }

    /** Reads a timeout in seconds, which may have a fraction, and returns it in milliseconds. Zero means no timeout. */
    public long timeoutInSeconds(int index) {
        double milliseconds = Math.ceil(doubleArg(index, "timeout is not a float or out of range") * 1000);
        if (milliseconds >= 0x1p63) {
            throw ErrorReply.err("timeout is out of range");
        }
        return checkedTimeout((long) milliseconds);
    }

    /** Reads a timeout in milliseconds. Zero means no timeout. */
    public long timeoutInMs(int index) {
        return checkedTimeout(longArg(index, "timeout is not an integer or out of range"));
    }

    public ErrorReply wrongArity() {
        return ErrorReply.wrongArity(command().name());
    }

    /** Redis's error for a subcommand with bad options. */
    public ErrorReply subcommandSyntax() {
        return ErrorReply.err("unknown subcommand or wrong number of arguments for '" + Text.truncate(text(1), 128)
                + "'. Try " + text(0).toUpperCase(Locale.ROOT) + " HELP.");
    }

    boolean choseEffects() {
        return choseEffects;
    }

    private long checkedTimeout(long milliseconds) {
        if (milliseconds < 0) {
            throw ErrorReply.err("timeout is negative");
        }
        if (milliseconds > Long.MAX_VALUE - nowMs()) {
            throw ErrorReply.err("timeout is out of range");
        }
        return milliseconds;
    }
}
