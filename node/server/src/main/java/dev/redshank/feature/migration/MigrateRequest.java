package dev.redshank.feature.migration;

import dev.redshank.engine.Call;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.platform.Endpoint;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.List;

/** The arguments of MIGRATE. The credentials are those of AUTH, or none. */
record MigrateRequest(
        Endpoint target,
        List<String> keys,
        long database,
        long timeoutMs,
        boolean copies,
        boolean replaces,
        List<String> credentials) {

    private static final int FIRST_OPTION = 6;
    private static final long DEFAULT_TIMEOUT_MS = 1000;

    static MigrateRequest parse(Call call) {
        List<String> keys = List.of(call.text(3));
        List<String> credentials = List.of();
        boolean copies = false;
        boolean replaces = false;
        for (int i = FIRST_OPTION; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "copy" -> copies = true;
                case "replace" -> replaces = true;
                case "auth" -> credentials = List.of(secret(call, ++i));
                case "auth2" -> credentials = List.of(secret(call, ++i), secret(call, ++i));
                case "keys" -> {
                    if (!call.arg(3).isEmpty()) {
                        throw ErrorReply.err(
                                "When using MIGRATE KEYS option, the key argument must be set to the empty string");
                    }
                    keys = call.texts(i + 1);
                    i = call.count();
                }
                default -> throw ErrorReply.syntax();
            }
        }
        long timeoutMs = call.longArg(5);
        long database = call.longArg(4);
        Endpoint target = new Endpoint(call.text(1), (int) call.longArg(2, 0, 65535, "Invalid port"));
        return new MigrateRequest(
                target, keys, database, timeoutMs > 0 ? timeoutMs : DEFAULT_TIMEOUT_MS, copies, replaces, credentials);
    }

    static void findKeys(Request request, KeyList keys) {
        int i = FIRST_OPTION;
        while (i < request.count() && !request.get(i).is("keys")) {
            i += request.get(i).is("auth") ? 2 : request.get(i).is("auth2") ? 3 : 1;
        }
        if (i >= request.count()) {
            keys.add(request.get(3), KeyUse.TAKE);
        }
        for (int key = i + 1; key < request.count() && request.get(3).isEmpty(); key++) {
            keys.add(request.get(key), KeyUse.TAKE);
        }
    }

    private static String secret(Call call, int index) {
        call.redact(call.valueAt(index));
        return call.text(index);
    }
}
