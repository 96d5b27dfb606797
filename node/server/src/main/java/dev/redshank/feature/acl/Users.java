package dev.redshank.feature.acl;

import dev.redshank.engine.CallStack;
import dev.redshank.engine.Client;
import dev.redshank.engine.Clients;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.spec.Category;
import dev.redshank.feature.acl.rules.Account;
import dev.redshank.feature.acl.rules.AclRules;
import dev.redshank.feature.acl.rules.CommandCatalog;
import dev.redshank.feature.pubsub.Subscriptions;
import dev.redshank.memory.HeapShare;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the ACL users. A change closes the connections of deleted users, and subscribers that have lost a channel. */
public final class Users {
    static final String DEFAULT = "default";

    private final AccessSettings settings;
    private final CallStack callStack;
    private final CommandTable commands;
    private final Clients clients;
    private final Map<String, User> byName = new TreeMap<>();
    private final User defaultUser = new User(DEFAULT);
    private final HeapShare heap = new HeapShare();
    private @Nullable CommandCatalog catalog;

    public Users(AccessSettings settings, CallStack callStack, CommandTable commands, Clients clients) {
        this.settings = settings;
        this.callStack = callStack;
        this.commands = commands;
        this.clients = clients;
        byName.put(DEFAULT, defaultUser);
        heap.take(bytes(DEFAULT, defaultUser.account()));
    }

    /** Must not be called until every command is registered, because the first call builds the catalog of commands. */
    AclRules rules() {
        if (catalog == null) {
            catalog = new CommandCatalog(
                    Stream.of(Category.values()).map(Category::label).toList(),
                    commands.all().stream().map(Users::entryOf).toList());
        }
        return new AclRules(catalog, settings.channelDefault.get() == AccessSettings.ChannelDefault.ALLCHANNELS);
    }

    User defaultUser() {
        return defaultUser;
    }

    /** Returns the default user's account for the case that no {@code user} line declares it. */
    Account undeclaredDefault() {
        return rules().superuser(settings.requirePass.get());
    }

    @Nullable
    User find(String name) {
        return byName.get(name);
    }

    /** Returns the users in the order of their names. */
    Collection<User> all() {
        return Collections.unmodifiableCollection(byName.values());
    }

    boolean hasRoomFor(String name, Account account) {
        User user = find(name);
        long growth = bytes(name, account) - (user == null ? 0 : bytes(name, user.account()));
        return growth <= 0 || heap.hasRoomFor(growth);
    }

    void put(String name, Account account) {
        disconnectRevoked(Set.of(store(name, account)), callStack.outermostClient());
    }

    /** Deletes the users, and returns how many of them existed. */
    int remove(Collection<String> names, @Nullable Client caller) {
        Set<User> removed = new HashSet<>();
        for (String name : names) {
            User user = byName.remove(name);
            if (user != null) {
                heap.giveBack(bytes(name, user.account()));
                // The user loses every permission, so that the rest of a running transaction or script is refused too.
                user.setAccount(new Account(false));
                removed.add(user);
            }
        }
        disconnect(removed, caller, (_, _) -> true);
        return removed.size();
    }

    void replaceAll(Map<String, Account> accounts, @Nullable Client caller) {
        remove(
                byName.keySet().stream()
                        .filter(name -> !name.equals(DEFAULT) && !accounts.containsKey(name))
                        .toList(),
                caller);
        store(DEFAULT, undeclaredDefault());
        accounts.forEach(this::store);
        disconnectRevoked(Set.copyOf(byName.values()), caller);
    }

    private User store(String name, Account account) {
        User user = find(name);
        if (user == null) {
            user = new User(name);
            byName.put(name, user);
        } else {
            heap.giveBack(bytes(name, user.account()));
        }
        heap.take(bytes(name, account));
        user.setAccount(account);
        return user;
    }

    private void disconnectRevoked(Set<User> changed, @Nullable Client caller) {
        disconnect(
                changed,
                caller,
                (client, user) -> !Permissions.allowSubscriptions(user.account(), Subscriptions.of(client)));
    }

    /** Closes the matching connections. The client that made the change gets its reply first. */
    private void disconnect(Set<User> users, @Nullable Client caller, BiPredicate<Client, User> mustGo) {
        for (Client client : clients.all()) {
            User user = AccessState.of(client).user;
            if (user != null && users.contains(user) && mustGo.test(client, user)) {
                if (client.equals(caller)) {
                    client.closeAfterReply();
                } else {
                    client.close();
                }
            }
        }
    }

    private static long bytes(String name, Account account) {
        return name.length() + account.heapBytes();
    }

    private static CommandCatalog.Entry entryOf(Command command) {
        return new CommandCatalog.Entry(
                command.id(),
                command.name(),
                command.categories().stream().map(Category::label).collect(Collectors.toSet()));
    }
}
