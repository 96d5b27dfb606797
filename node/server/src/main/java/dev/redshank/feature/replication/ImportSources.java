package dev.redshank.feature.replication;

import dev.redshank.engine.Call;
import dev.redshank.engine.Client;
import dev.redshank.engine.ClientFlag;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.ExpiryControl;
import dev.redshank.engine.Feature;
import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Flag;
import dev.redshank.resp.ErrorReply;

/**
 * The connections that replay another server's writes. Those arrive late, so a key whose time has passed here may yet be
 * given a longer life. While there is such a connection the node treats expired keys as a replica does: that connection
 * sees them, other clients do not, and the source's own deletions remove them.
 */
public final class ImportSources implements Feature {

    private final ExpiryControl expiryControl;

    public ImportSources(ExpiryControl expiryControl) {
        this.expiryControl = expiryControl;
    }

    @Override
    public void register(CommandTable table) {
        table.group("connection", Category.CONNECTION)
                .add("client|import-source", 3, this::toggle)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE)
                .doc("8.1.0", "Keeps expired keys for this connection, which replays another server.", "(ON|OFF)");
    }

    @Override
    public void resetClient(Client client) {
        set(client, false);
    }

    private void toggle(Call call) {
        if (!call.is(2, "on") && !call.is(2, "off")) {
            throw ErrorReply.syntax();
        }
        set(call.client(), call.is(2, "on"));
        call.reply().ok();
    }

    private void set(Client client, boolean on) {
        if (client.has(ClientFlag.IMPORT_SOURCE) != on) {
            client.set(ClientFlag.IMPORT_SOURCE, on);
            expiryControl.countImportSource(on);
        }
    }
}
