package dev.redshank.feature.scripting;

import dev.redshank.feature.persistence.FunctionLibraries;
import dev.redshank.lua.LuaEngine;
import dev.redshank.lua.Script;
import dev.redshank.lua.Shebang;
import dev.redshank.memory.Slice;
import dev.redshank.memory.Text;
import dev.redshank.platform.Clock;
import dev.redshank.rdb.CorruptDataException;
import dev.redshank.resp.ErrorReply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The function libraries. A change takes effect whole or not at all. */
public final class Libraries implements FunctionLibraries {
    /** The libraries' source is limited because it is kept on the Java heap. */
    static final int MAX_SOURCE_BYTES = 32 << 20;

    private static final long LOAD_TIMEOUT_MS = 500;

    record Library(String name, String source, List<Script> functions) {}

    /** What an installation does with the existing libraries, as in FUNCTION RESTORE. */
    enum Policy {
        APPEND,
        REPLACE,
        FLUSH
    }

    private final LazyLuaEngine engine;
    private final Clock clock;
    private final Map<String, Library> byName = new LinkedHashMap<>();
    private final Map<String, Script> functions = new HashMap<>();
    private long sourceBytes;

    public Libraries(LazyLuaEngine engine, Clock clock) {
        this.engine = engine;
        this.clock = clock;
    }

    @Override
    public List<String> sources() {
        return byName.values().stream().map(Library::source).toList();
    }

    @Override
    public void replaceAll(List<String> sources) throws CorruptDataException {
        try {
            install(sources, Policy.FLUSH, false);
        } catch (ErrorReply refusal) {
            throw new CorruptDataException("a function library does not load: " + refusal.text());
        }
    }

    Collection<Library> all() {
        return byName.values();
    }

    /** Finds a function by its name, in any letter case. */
    @Nullable
    Script find(Slice name) {
        return name.length() > Script.MAX_NAME_BYTES ? null : functions.get(name.toLowerCase());
    }

    boolean has(String name) {
        return byName.containsKey(name);
    }

    int functionCount() {
        return functions.size();
    }

    long sourceBytes() {
        return sourceBytes;
    }

    /**
     * Loads all of the libraries or none. Code from a primary or a file is not {@code timed}, because it was accepted
     * once and must not fail on a slower machine.
     */
    void install(List<String> sources, Policy policy, boolean timed) {
        Map<String, Library> leaving = new HashMap<>(policy == Policy.FLUSH ? byName : Map.of());
        Map<String, Library> arriving = new LinkedHashMap<>();
        List<Library> loaded = new ArrayList<>();
        long bytes = policy == Policy.FLUSH ? 0 : sourceBytes;
        try {
            for (String source : sources) {
                String name = Shebang.libraryName(source);
                Library earlier = arriving.containsKey(name) || leaving.containsKey(name)
                        ? arriving.remove(name)
                        : byName.get(name);
                if (earlier != null && policy != Policy.REPLACE) {
                    throw ErrorReply.err("Library '" + name + "' already exists");
                }
                bytes += source.length()
                        - (earlier == null ? 0 : earlier.source().length());
                checkSize(bytes);
                loaded.add(load(name, source, timed));
                arriving.put(name, loaded.getLast());
                leaving.compute(name, (_, _) -> byName.get(name));
            }
            checkNames(leaving.values(), arriving.values());
            leaving.values().forEach(this::remove);
            arriving.values().forEach(this::add);
        } finally {
            loaded.stream()
                    .filter(library -> !library.equals(byName.get(library.name())))
                    .forEach(this::release);
        }
    }

    void delete(String name) {
        Library library = byName.get(name);
        if (library == null) {
            throw ErrorReply.err("Library not found");
        }
        remove(library);
    }

    static void checkSize(long bytes) {
        if (bytes > MAX_SOURCE_BYTES) {
            throw ErrorReply.err("all function libraries together may have " + MAX_SOURCE_BYTES + " bytes of code");
        }
    }

    private Library load(String name, String source, boolean timed) {
        LuaEngine lua = engine.get();
        long startNanos = clock.advance();
        List<Script> registered = lua.loadLibrary(source.substring(source.indexOf('\n')), () -> {
            if (timed && clock.advance() - startNanos > LOAD_TIMEOUT_MS * 1_000_000) {
                throw ErrorReply.err("FUNCTION LOAD timeout");
            }
        });
        if (registered.isEmpty()) {
            throw ErrorReply.err("No functions registered");
        }
        return new Library(name, source, registered);
    }

    private void checkNames(Collection<Library> leaving, Collection<Library> arriving) {
        Set<String> freed = leaving.stream()
                .flatMap(library -> library.functions().stream())
                .map(Libraries::keyOf)
                .collect(Collectors.toSet());
        Set<String> taken = new HashSet<>();
        for (Library library : arriving) {
            for (Script function : library.functions()) {
                String key = keyOf(function);
                if (!taken.add(key) || (functions.containsKey(key) && !freed.contains(key))) {
                    throw ErrorReply.err("Function " + function.name() + " already exists");
                }
            }
        }
    }

    private void add(Library library) {
        byName.put(library.name(), library);
        library.functions().forEach(function -> functions.put(keyOf(function), function));
        sourceBytes += library.source().length();
    }

    private void remove(Library library) {
        byName.remove(library.name());
        library.functions().forEach(function -> functions.remove(keyOf(function)));
        sourceBytes -= library.source().length();
        release(library);
    }

    private void release(Library library) {
        library.functions().forEach(function -> engine.get().release(function));
    }

    private static String keyOf(Script function) {
        return Text.lowerCase(function.name());
    }
}
