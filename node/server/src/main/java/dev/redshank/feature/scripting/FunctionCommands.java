package dev.redshank.feature.scripting;

import dev.redshank.engine.Call;
import dev.redshank.engine.Command;
import dev.redshank.engine.CommandGroup;
import dev.redshank.engine.spec.Flag;
import dev.redshank.feature.diagnostics.Monitors;
import dev.redshank.feature.persistence.PersistenceSettings;
import dev.redshank.feature.scripting.Libraries.Library;
import dev.redshank.feature.scripting.Libraries.Policy;
import dev.redshank.lua.Script;
import dev.redshank.lua.ScriptFlag;
import dev.redshank.lua.Shebang;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.Text;
import dev.redshank.rdb.Dump;
import dev.redshank.rdb.Opcode;
import dev.redshank.rdb.RdbInput;
import dev.redshank.rdb.RdbVersion;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Glob;
import dev.redshank.resp.ReplyWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** FCALL and FUNCTION. */
final class FunctionCommands {
    private final PersistenceSettings persistenceSettings;
    private final Monitors monitors;
    private final LazyLuaEngine engine;
    private final Libraries libraries;
    private final ScriptRunner runner;

    FunctionCommands(
            LazyLuaEngine engine,
            Libraries libraries,
            ScriptRunner runner,
            PersistenceSettings persistenceSettings,
            Monitors monitors) {
        this.persistenceSettings = persistenceSettings;
        this.monitors = monitors;
        this.engine = engine;
        this.libraries = libraries;
        this.runner = runner;
    }

    void register(CommandGroup group) {
        String syntax = "function numkeys:int [key ...] [arg ...]";
        List<Command> fcall = ScriptRunner.addPair(group, "fcall", this::fcall);
        fcall.getFirst().doc("7.0.0", "Runs a function.", syntax);
        fcall.getLast().doc("7.0.0", "Runs a function that does not write.", syntax);

        group.container("function", "7.0.0", "Manages function libraries.");
        addWrite(group, "load", -3, this::load)
                .flags(Flag.DENYOOM)
                .doc("7.0.0", "Adds a library, and returns its name.", "[REPLACE] function-code");
        addWrite(group, "restore", -3, this::restore)
                .flags(Flag.DENYOOM)
                .doc("7.0.0", "Adds the libraries of FUNCTION DUMP.", "serialized-value [FLUSH|APPEND|REPLACE]");
        addWrite(group, "delete", 3, this::delete).doc("7.0.0", "Removes a library.", "library-name");
        addWrite(group, "flush", -2, this::flush).doc("7.0.0", "Removes every library.", "[ASYNC|SYNC]");
        group.add("function|dump", 2, this::dump)
                .flags(Flag.NOSCRIPT, Flag.SHOWS_DATA)
                .doc("7.0.0", "Serialises every library.", "");
        group.add("function|list", -2, this::list)
                .flags(Flag.NOSCRIPT, Flag.SHOWS_DATA)
                .tips("nondeterministic_output_order")
                .doc("7.0.0", "Describes the libraries.", "[LIBRARYNAME library-name-pattern] [WITHCODE]");
        group.add("function|stats", 2, this::stats)
                .flags(Flag.NOSCRIPT, Flag.ALLOW_BUSY, Flag.SHOWS_DATA)
                .tips("nondeterministic_output", "request_policy:all_shards", "response_policy:special")
                .doc("7.0.0", "Describes the running function, and counts the libraries.", "");
        group.add("function|kill", 2, call -> runner.kill(call, true))
                .flags(Flag.NOSCRIPT, Flag.ALLOW_BUSY)
                .tips("request_policy:all_shards", "response_policy:one_succeeded")
                .doc("7.0.0", "Ends the running function, unless it has written.", "");
    }

    private static Command addWrite(CommandGroup group, String name, int arity, Command.Handler handler) {
        return group.add("function|" + name, arity, call -> {
                    handler.run(call);
                    call.keyspace().countChanges(1);
                })
                .flags(Flag.WRITE, Flag.NOSCRIPT)
                .tips("request_policy:all_shards", "response_policy:all_succeeded");
    }

    private void fcall(Call call) {
        monitors.show(call);
        Script function = libraries.find(call.arg(1));
        if (function == null) {
            throw ErrorReply.err("Function not found");
        }
        int keyCount = ScriptRunner.checkKeyCount(call, call.longArg(2, "Bad number of keys provided"));
        runner.run(call, engine.get(), function, true, keyCount);
    }

    private void load(Call call) {
        int last = call.count() - 1;
        for (int i = 2; i < last; i++) {
            if (!call.is(i, "replace")) {
                throw ErrorReply.err("Unknown option given: " + call.text(i));
            }
        }
        Libraries.checkSize(call.arg(last).length());
        String source = call.text(last);
        libraries.install(
                List.of(source),
                last > 2 ? Policy.REPLACE : Policy.APPEND,
                !call.client().mustBeObeyed());
        call.reply().bulk(Shebang.libraryName(source));
    }

    private void delete(Call call) {
        libraries.delete(call.text(2));
        call.reply().ok();
    }

    private void flush(Call call) {
        if (call.count() > 3) {
            throw call.subcommandSyntax();
        }
        if (call.count() == 3 && !call.is(2, "sync") && !call.is(2, "async")) {
            throw ErrorReply.err("FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        libraries.install(List.of(), Policy.FLUSH, false);
        engine.collectGarbage();
        call.reply().ok();
    }

    private void dump(Call call) {
        boolean compress = persistenceSettings.compression.get();
        try (Buffer payload = new Buffer(call.keyspace().storage().allocator())) {
            Dump.writeRecords(
                    RdbVersion.REDIS_10, compress, payload, call.keyspace().storage(), out -> {
                        for (String source : libraries.sources()) {
                            out.writeByte(Opcode.FUNCTION);
                            out.string(source);
                        }
                    });
            call.reply().bulk(payload.contents());
        }
    }

    private void restore(Call call) {
        if (call.count() > 4) {
            throw call.subcommandSyntax();
        }
        Policy policy = switch (call.count() == 3 ? "append" : call.keyword(3)) {
            case "append" -> Policy.APPEND;
            case "replace" -> Policy.REPLACE;
            case "flush" -> Policy.FLUSH;
            default ->
                throw ErrorReply.err("Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.");
        };
        List<String> sources = readDump(call);
        for (String source : policy == Policy.APPEND ? sources : List.<String>of()) {
            if (libraries.has(Shebang.libraryName(source))) {
                throw ErrorReply.err("Library " + Shebang.libraryName(source) + " already exists");
            }
        }
        libraries.install(sources, policy, !call.client().mustBeObeyed());
        call.reply().ok();
    }

    private static List<String> readDump(Call call) {
        if (!Dump.hasValidFooter(call.arg(2))) {
            throw ErrorReply.err("DUMP payload version or checksum are wrong");
        }
        List<String> sources = new ArrayList<>();
        try (RdbInput in = Dump.open(call.arg(2), call.keyspace().storage().allocator(), Libraries.MAX_SOURCE_BYTES)) {
            for (long bytes = 0; !in.atEnd(); ) {
                if (in.readByte() != Opcode.FUNCTION) {
                    throw ErrorReply.err("given type is not a function");
                }
                sources.add(in.string().toString());
                bytes += sources.getLast().length();
                Libraries.checkSize(bytes);
            }
        } catch (IOException e) {
            throw ErrorReply.err("Failed loading library: " + e.getMessage());
        }
        return sources;
    }

    private void list(Call call) {
        boolean withCode = false;
        String pattern = null;
        for (int i = 2; i < call.count(); i++) {
            if (!withCode && call.is(i, "withcode")) {
                withCode = true;
            } else if (pattern == null && call.is(i, "libraryname")) {
                if (++i == call.count()) {
                    throw ErrorReply.err("library name argument was not given");
                }
                pattern = call.arg(i).toLowerCase();
            } else {
                throw ErrorReply.err("Unknown argument " + call.text(i));
            }
        }
        String wanted = pattern == null ? "*" : pattern;
        List<Library> matching = libraries.all().stream()
                .filter(library -> Glob.matches(wanted, Text.lowerCase(library.name())))
                .toList();
        call.reply().array(matching.size());
        for (Library library : matching) {
            describe(library, withCode, call.reply());
        }
    }

    private static void describe(Library library, boolean withCode, ReplyWriter reply) {
        reply.map(withCode ? 4 : 3);
        Stream.of("library_name", library.name(), "engine", "LUA", "functions").forEach(reply::bulk);
        reply.array(library.functions().size());
        for (Script function : library.functions()) {
            reply.map(3);
            Stream.of("name", function.name(), "description").forEach(reply::bulk);
            function.description().ifPresentOrElse(reply::bulk, reply::nil);
            reply.bulk("flags");
            Set<ScriptFlag> flags = function.flags().orElseThrow();
            reply.set(flags.size());
            flags.forEach(flag -> reply.simple(flag.text()));
        }
        if (withCode) {
            reply.bulk("library_code");
            reply.bulk(library.source());
        }
    }

    private void stats(Call call) {
        ScriptRun running = runner.running();
        if (running != null && !running.isFunction()) {
            throw running.busyError();
        }
        ReplyWriter reply = call.reply();
        reply.map(2);
        reply.bulk("running_script");
        if (running == null) {
            reply.nil();
        } else {
            running.describe(reply);
        }
        reply.bulk("engines");
        reply.map(1);
        reply.bulk("LUA");
        reply.map(2);
        reply.bulk("libraries_count");
        reply.integer(libraries.all().size());
        reply.bulk("functions_count");
        reply.integer(libraries.functionCount());
    }
}
