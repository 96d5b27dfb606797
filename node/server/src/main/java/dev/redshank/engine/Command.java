package dev.redshank.engine;

import dev.redshank.engine.spec.Category;
import dev.redshank.engine.spec.Documentation;
import dev.redshank.engine.spec.Flag;
import dev.redshank.engine.spec.KeyFinder;
import dev.redshank.engine.spec.KeyList;
import dev.redshank.engine.spec.KeySpec;
import dev.redshank.engine.spec.KeyUse;
import dev.redshank.resp.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A command's entry in the command table. Dispatch, cluster routing, ACLs and COMMAND all read this one description.
 */
public final class Command {
    /** Runs a command whose arity has been checked. It writes one reply, or throws {@link ErrorReply}. */
    @FunctionalInterface
    public interface Handler {
        void run(Call call);
    }

    /** The flags of writes, scripts, transactions and administration. */
    private static final int CHANGES_STATE = Flag.WRITE.bit()
            | Flag.MAY_REPLICATE.bit()
            | Flag.NO_MANDATORY_KEYS.bit()
            | Flag.UNQUEUED.bit()
            | Flag.ADMIN.bit();

    private final int id;
    private final String name;
    private final String group;
    private final int arity;
    private final Handler handler;
    private final Set<Category> categories = EnumSet.noneOf(Category.class);
    private final List<KeySpec> keySpecs = new ArrayList<>();
    private final List<String> tips = new ArrayList<>();
    private final NameIndex subcommands = new NameIndex();
    private final CommandStatistics statistics = new CommandStatistics();
    private Documentation documentation = new Documentation("", "", "");
    private @Nullable KeyFinder keyFinder;
    private int flags;
    private boolean mayUseUndeclaredKeys;
    private boolean hasOneKey;
    private int firstKeyIndex;
    private int likelyKeyIndex;

    Command(int id, String name, String group, int arity, Handler handler) {
        this.id = id;
        this.name = name;
        this.group = group;
        this.arity = arity;
        this.handler = handler;
    }

    public Command flags(Flag... more) {
        for (Flag flag : more) {
            flags |= flag.bit();
        }
        return this;
    }

    /** Adds ACL categories beyond those that follow from the flags and the group. */
    public Command acl(Category... more) {
        categories.addAll(List.of(more));
        return this;
    }

    public Command key(int index, KeyUse use) {
        return keys(new KeySpec(use, new KeySpec.AtIndex(index), new KeySpec.Range(0, 1, 0)));
    }

    /** Declares keys from one index up to another that counts from the end: -1 is the last argument. */
    public Command keys(int first, int lastFromEnd, int step, KeyUse use) {
        return keys(new KeySpec(use, new KeySpec.AtIndex(first), new KeySpec.Range(lastFromEnd, step, 0)));
    }

    /** Declares keys that follow a numkeys argument at this index. */
    public Command countedKeys(int countIndex, KeyUse use) {
        likelyKeyIndex = countIndex + 1;
        return keys(new KeySpec(use, new KeySpec.AtIndex(countIndex), new KeySpec.Counted(1)));
    }

    public Command keys(KeySpec spec) {
        if (spec.begin() instanceof KeySpec.AtIndex at && spec.find() instanceof KeySpec.Range) {
            firstKeyIndex = keySpecs.isEmpty() && spec.use().isKey() ? at.index() : firstKeyIndex;
        } else {
            flags(Flag.MOVABLEKEYS);
        }
        mayUseUndeclaredKeys |= spec.find() instanceof KeySpec.Unknown;
        hasOneKey = keySpecs.isEmpty()
                && firstKeyIndex > 0
                && spec.find() instanceof KeySpec.Range range
                && range.last() == 0
                && Math.abs(arity) > firstKeyIndex;
        keySpecs.add(spec);
        return this;
    }

    /** Finds the keys with code instead of the key specifications, which then only serve COMMAND INFO. */
    public Command findKeysWith(KeyFinder finder) {
        keyFinder = finder;
        return this;
    }

    /** Adds command tips for clients and proxies, such as {@code request_policy:all_shards}. */
    public Command tips(String... more) {
        tips.addAll(List.of(more));
        return this;
    }

    /** See {@link Documentation} for the syntax. */
    public Command doc(String since, String summary, String syntax) {
        documentation = new Documentation(since, summary, syntax);
        return this;
    }

    /** A small number that no other command or subcommand has. */
    public int id() {
        return id;
    }

    /** The full name in lower case, such as {@code get} or {@code config|get}. */
    public String name() {
        return name;
    }

    public String group() {
        return group;
    }

    /** The number of arguments, counting the name. A negative arity is a minimum. */
    public int arity() {
        return arity;
    }

    public boolean acceptsCount(int words) {
        return arity >= 0 ? words == arity : words >= -arity;
    }

    public Handler handler() {
        return handler;
    }

    public int flagBits() {
        return flags;
    }

    public void clear(Flag flag) {
        flags &= ~flag.bit();
    }

    public boolean has(Flag flag) {
        return flag.in(flags);
    }

    public Set<Category> categories() {
        Set<Category> all = EnumSet.of(has(Flag.FAST) ? Category.FAST : Category.SLOW);
        all.addAll(categories);
        addIf(all, has(Flag.WRITE), Category.WRITE);
        addIf(all, has(Flag.READONLY) && !categories.contains(Category.SCRIPTING), Category.READ);
        addIf(all, has(Flag.ADMIN), Category.ADMIN);
        addIf(all, has(Flag.ADMIN), Category.DANGEROUS);
        addIf(all, has(Flag.PUBSUB), Category.PUBSUB);
        addIf(all, has(Flag.BLOCKING), Category.BLOCKING);
        return all;
    }

    public List<KeySpec> keySpecs() {
        return Collections.unmodifiableList(keySpecs);
    }

    /** The index of the first key if it is fixed, or else 0. */
    public int firstKeyIndex() {
        return firstKeyIndex;
    }

    /**
     * The index at which the first key usually is, or 0. It may be wrong for a request, so it serves only for
     * prefetching.
     */
    public int likelyKeyIndex() {
        return firstKeyIndex > 0 ? firstKeyIndex : likelyKeyIndex;
    }

    /** Whether every request has exactly one key, at {@link #firstKeyIndex}. */
    public boolean hasOneKey() {
        return hasOneKey;
    }

    /** Whether the command may find keys by a pattern, as SORT does. */
    public boolean mayUseUndeclaredKeys() {
        return mayUseUndeclaredKeys;
    }

    /** Adds the request's keys and shard channels. Returns false if the request is too malformed to tell them. */
    public boolean collectKeys(Request request, KeyList keys) {
        if (keyFinder != null) {
            keyFinder.collect(request, keys);
            return true;
        }
        for (int i = 0; i < keySpecs.size(); i++) {
            if (!keySpecs.get(i).collect(request, keys)) {
                return false;
            }
        }
        return true;
    }

    public List<String> tipList() {
        return Collections.unmodifiableList(tips);
    }

    public Documentation documentation() {
        return documentation;
    }

    public List<Command> subcommands() {
        return subcommands.all();
    }

    public CommandStatistics statistics() {
        return statistics;
    }

    /** Whether the command changes nothing, so that it can be aborted half way without harm. */
    boolean isPureRead() {
        return (flags & CHANGES_STATE) == 0;
    }

    NameIndex subcommandIndex() {
        return subcommands;
    }

    private static void addIf(Set<Category> set, boolean condition, Category category) {
        if (condition) {
            set.add(category);
        }
    }
}
