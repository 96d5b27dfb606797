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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    private Map<String, Library> byName = Map.of();
    private Map<String, Script> functions = Map.of();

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
        return sourceBytes(byName);
    }

    /**
     * Loads all of the libraries or none. Code from a primary or a file is not {@code timed}, because it was accepted
     * once and must not fail on a slower machine.
     */
    void install(List<String> sources, Policy policy, boolean timed) {
        Map<String, Library> next = new LinkedHashMap<>(policy == Policy.FLUSH ? Map.of() : byName);
        List<Library> added = new ArrayList<>();
        try {
            for (String source : sources) {
                String name = Shebang.libraryName(source);
                if (next.remove(name) != null && policy != Policy.REPLACE) {
                    throw ErrorReply.err("Library '" + name + "' already exists");
                }
                checkSize(sourceBytes(next) + source.length());
                added.add(load(name, source, timed));
                next.put(name, added.getLast());
            }
            switchTo(next);
        } finally {
            releaseUnused(added);
        }
    }

    void delete(String name) {
        Map<String, Library> next = new LinkedHashMap<>(byName);
        if (next.remove(name) == null) {
            throw ErrorReply.err("Library not found");
        }
        switchTo(next);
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

    private void switchTo(Map<String, Library> next) {
        Map<String, Script> nextFunctions = new HashMap<>();
        for (Library library : next.values()) {
            for (Script function : library.functions()) {
                if (nextFunctions.put(Text.lowerCase(function.name()), function) != null) {
                    throw ErrorReply.err("Function " + function.name() + " already exists");
                }
            }
        }
        Collection<Library> old = byName.values();
        byName = next;
        functions = nextFunctions;
        releaseUnused(old);
    }

    private void releaseUnused(Collection<Library> libraries) {
        libraries.stream()
                .filter(library -> !library.equals(byName.get(library.name())))
                .flatMap(library -> library.functions().stream())
                .forEach(function -> engine.get().release(function));
    }

    private static long sourceBytes(Map<String, Library> libraries) {
        return libraries.values().stream()
                .mapToLong(library -> library.source().length())
                .sum();
    }
}
