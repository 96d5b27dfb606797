package dev.redshank.engine;

import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.platform.Clock;
import dev.redshank.resp.ErrorReply;
import org.jspecify.annotations.Nullable;

/** MULTI, EXEC and WATCH. */
public final class Transactions implements Feature {
    /** A cluster redirection of EXEC. It is not wrapped in EXECABORT, so that the client can follow it. */
    public static final class Redirected extends ErrorReply {
        public Redirected(ErrorReply redirection) {
            super(redirection.text());
        }
    }

    private final Watches watches;
    private final LateBound<Authorizer> authorizer;
    private final Executor executor;
    private final Clock clock;
    private @Nullable Command exec;

    public Transactions(Watches watches, LateBound<Authorizer> authorizer, Executor executor, Clock clock) {
        this.watches = watches;
        this.authorizer = authorizer;
        this.executor = executor;
        this.clock = clock;
    }

    @Override
    public void register(CommandTable table) {
        CommandGroup group = table.group("transactions", Category.TRANSACTION);
        Flag[] control = {Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.FAST, Flag.ALLOW_BUSY};
        group.add("multi", 1, this::multi)
                .flags(control)
                .flags(Flag.UNQUEUED)
                .doc("1.2.0", "Begins a transaction.", "");
        group.add("discard", 1, this::discard)
                .flags(control)
                .flags(Flag.UNQUEUED)
                .doc("2.0.0", "Drops a transaction.", "");
        group.add("watch", -2, this::watch)
                .flags(control)
                .flags(Flag.UNQUEUED)
                .keys(1, -1, 1, KeyUse.INSPECT)
                .doc("2.2.0", "Makes the next transaction fail if one of these keys changes first.", "key ...");
        group.add("unwatch", 1, this::unwatch).flags(control).doc("2.2.0", "Forgets the watched keys.", "");
        exec = group.add("exec", 1, this::exec)
                .flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.SKIP_SLOWLOG, Flag.UNQUEUED, Flag.SHOWS_DATA)
                .doc("1.2.0", "Runs the commands of a transaction as one.", "");
    }

    @Override
    public void resetClient(Client client) {
        discard(client);
    }

    @Override
    public void describe(Info info) {
        info.add(Info.Section.CLIENTS, "watching_clients", watches.clientCount());
        info.add(Info.Section.CLIENTS, "total_watched_keys", watches.keyCount());
    }

    public boolean isExec(@Nullable Command command) {
        return command != null && command.equals(exec);
    }

    public void discard(Client client) {
        client.transaction().clear();
        watches.unwatchAll(client);
    }

    private void multi(Call call) {
        if (call.client().transaction().isOpen()) {
            throw ErrorReply.err("MULTI calls can not be nested");
        }
        call.client().transaction().open();
        call.reply().ok();
    }

    private void discard(Call call) {
        if (!call.client().transaction().isOpen()) {
            throw ErrorReply.err("DISCARD without MULTI");
        }
        discard(call.client());
        call.reply().ok();
    }

    private void watch(Call call) {
        if (call.client().transaction().isOpen()) {
            throw ErrorReply.err("WATCH inside MULTI is not allowed");
        }
        for (int i = 1; i < call.count(); i++) {
            watches.watch(call.client(), call.db(), call.arg(i));
        }
        call.reply().ok();
    }

    private void unwatch(Call call) {
        watches.unwatchAll(call.client());
        call.reply().ok();
    }

    private void exec(Call call) {
        Client client = call.client();
        if (!client.transaction().isOpen()) {
            throw ErrorReply.err("EXEC without MULTI");
        }
        if (client.transaction().isDirty()) {
            call.reply().error("EXECABORT Transaction discarded because of previous errors.");
        } else if (watches.areUnchangedFor(client, call.keyspace())) {
            watches.unwatchAll(client);
            runQueue(call, client);
        } else {
            // The abort shows that a watched key was written.
            client.set(ClientFlag.SAW_DATA, true);
            call.reply().nilArray();
        }
        discard(client);
    }

    private void runQueue(Call call, Client client) {
        call.noEffect();
        call.reply().array(client.transaction().size());
        boolean wasFrozen = clock.freeze(true);
        client.set(ClientFlag.IN_EXEC, true);
        client.transaction().forEach(call.scratch(), (command, request) -> {
            try {
                if (!client.mustBeObeyed()) {
                    authorizer.get().authorize(client, command, request);
                }
                executor.execute(client, command, request);
            } catch (ErrorReply refusal) {
                client.reply().error(refusal.text());
            }
        });
        client.set(ClientFlag.IN_EXEC, false);
        clock.freeze(wasFrozen);
    }
}
