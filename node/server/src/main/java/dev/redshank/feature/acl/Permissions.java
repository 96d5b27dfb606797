package dev.redshank.feature.acl;

import dev.redshank.engine.Command;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.feature.acl.rules.Account;
import dev.redshank.feature.acl.rules.CommandRules;
import dev.redshank.feature.acl.rules.DatabaseRules;
import dev.redshank.feature.acl.rules.Selector;
import dev.redshank.feature.pubsub.SubscriptionType;
import dev.redshank.feature.pubsub.Subscriptions;
import dev.redshank.memory.Decimal;
import dev.redshank.memory.Text;
import dev.redshank.resp.Request;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks requests against accounts. */
final class Permissions {
    private static final Set<String> EVERY_DATABASE = Set.of(
            "flushall", "cluster|flushslot", "cluster|migrateslots", "cluster|cancelslotmigrations", "trimslots");

    private final KeyList keys = new KeyList();

    /** Returns the reason for refusing the request, or null if one of the account's selectors allows it. */
    @Nullable
    Denial check(Account account, Command command, Request request, int database) {
        Denial furthest = null;
        for (Selector selector : account.selectors()) {
            Denial denial = check(selector, command, request, database);
            if (denial == null) {
                return null;
            }
            if (furthest == null || Denial.PROGRESS.compare(denial, furthest) > 0) {
                furthest = denial;
            }
        }
        return furthest;
    }

    static boolean allowSubscriptions(Account account, Subscriptions subscriptions) {
        for (SubscriptionType type : SubscriptionType.values()) {
            for (String name : subscriptions.names(type)) {
                if (account.selectors().stream()
                        .noneMatch(selector -> selector.allowsChannel(name, type == SubscriptionType.PATTERN))) {
                    return false;
                }
            }
        }
        return true;
    }

    private @Nullable Denial check(Selector selector, Command command, Request request, int database) {
        Denial denial = selector.databases().allowsAll()
                ? null
                : checkDatabases(selector.databases(), command, request, database);
        if (denial != null) {
            return denial;
        }
        if (!allowsCommand(selector.commands(), command, request)) {
            return new Denial(Denial.Reason.COMMAND, 0, command.name());
        }
        if (command.has(Flag.PUBSUB)) {
            return checkChannels(selector, command, request);
        }
        return selector.allowsAllKeys() ? null : checkKeys(selector, command, request);
    }

    private static @Nullable Denial checkDatabases(
            DatabaseRules rules, Command command, Request request, int selected) {
        for (int i = 1; i < request.count(); i++) {
            boolean namesOne = switch (command.name()) {
                case "select", "swapdb" -> true;
                case "move" -> i == 2;
                case "copy" -> i > 3 && request.get(i - 1).is("db");
                default -> false;
            };
            if (namesOne && !(Decimal.isLong(request.get(i)) && rules.allows(Decimal.toLong(request.get(i))))) {
                return new Denial(
                        Denial.Reason.DATABASE, i, Text.truncate(request.get(i).toString(), 32));
            }
        }
        boolean usesData = command.has(Flag.READONLY) || command.has(Flag.WRITE) || command.firstKeyIndex() > 0;
        boolean refused = EVERY_DATABASE.contains(command.name())
                || (usesData && !command.name().equals("swapdb") && !rules.allows(selected));
        return refused ? new Denial(Denial.Reason.DATABASE, 0, command.name()) : null;
    }

    private static boolean allowsCommand(CommandRules rules, Command command, Request request) {
        return rules.allows(command.id())
                || command.has(Flag.NO_AUTH)
                || (request.count() > 1
                        && rules.firstArguments(command.id()).stream().anyMatch(request.get(1)::is));
    }

    /** A malformed request may hide some of its keys from this check, but such a request fails when it runs. */
    private @Nullable Denial checkKeys(Selector selector, Command command, Request request) {
        command.collectKeys(request, keys.clear());
        for (int i = 0; i < keys.size(); i++) {
            KeyUse use = keys.use(i);
            String key = keys.key(i).toString();
            if (use.isKey() && !selector.allowsKey(key, use.needsReadPermission(), use.needsWritePermission())) {
                return new Denial(Denial.Reason.KEY, i, key);
            }
        }
        return null;
    }

    private static @Nullable Denial checkChannels(Selector selector, Command command, Request request) {
        int last = switch (command.name()) {
            case "publish", "spublish" -> 1;
            case "subscribe", "ssubscribe", "psubscribe" -> request.count() - 1;
            default -> 0;
        };
        for (int i = 1; i <= last; i++) {
            String name = request.get(i).toString();
            if (!selector.allowsChannel(name, command.name().equals("psubscribe"))) {
                return new Denial(Denial.Reason.CHANNEL, i, name);
            }
        }
        return null;
    }
}
