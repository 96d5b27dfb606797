package dev.redshank.feature.replication;

import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Dispatcher;
import dev.redshank.feature.persistence.AofHost;
import dev.redshank.memory.Text;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.QuotedWords;
import dev.redshank.resp.Request;

/** Runs the commands of one AOF file, as a client that must be obeyed. */
public final class AofReplayer implements AofHost.Replayer {
    private final CommandTable commands;
    private final Dispatcher dispatcher;
    private final Clients clients;
    private final StreamErrors streamErrors;
    private final Client client;

    public AofReplayer(CommandTable commands, Dispatcher dispatcher, Clients clients, StreamErrors streamErrors) {
        this.commands = commands;
        this.dispatcher = dispatcher;
        this.clients = clients;
        this.streamErrors = streamErrors;
        this.client = clients.createInternal(Client.Role.LOADER);
    }

    @Override
    public void replay(Request request) throws CorruptDataException {
        Command command = commands.findInStream(request);
        if (command == null || !command.acceptsCount(request.count())) {
            throw new CorruptDataException("this node has no command "
                    + QuotedWords.quote(Text.truncate(request.get(0).toString(), 64)) + " with " + (request.count() - 1)
                    + " arguments");
        }
        dispatcher.dispatch(client, command, request);
        streamErrors.checkLoad();
    }

    @Override
    public int selectedDatabase() {
        return client.database().index();
    }

    @Override
    public void close() {
        clients.release(client);
    }
}
