package dev.redshank.server;

import dev.redshank.engine.AdmissionCheck;
import dev.redshank.engine.Authorizer;
import dev.redshank.engine.BlockedOnKeys;
import dev.redshank.engine.Call;
import dev.redshank.engine.CallStack;
import dev.redshank.engine.ClientLimits;
import dev.redshank.engine.ClientMemory;
import dev.redshank.engine.Clients;
import dev.redshank.engine.CommandObserver;
import dev.redshank.engine.CommandTable;
import dev.redshank.engine.Dispatcher;
import dev.redshank.engine.Executor;
import dev.redshank.engine.ExpiryControl;
import dev.redshank.engine.FatalStop;
import dev.redshank.engine.Features;
import dev.redshank.engine.InputProcessor;
import dev.redshank.engine.LateBound;
import dev.redshank.engine.Pauses;
import dev.redshank.engine.RequestLoop;
import dev.redshank.engine.ServerSettings;
import dev.redshank.engine.Statistics;
import dev.redshank.engine.Suspensions;
import dev.redshank.engine.Transactions;
import dev.redshank.engine.Watches;
import dev.redshank.feature.memory.ProcessMemory;
import dev.redshank.journal.Effect;
import dev.redshank.journal.WriteLog;
import dev.redshank.log.Log;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.HeapShare;
import dev.redshank.platform.Clock;
import dev.redshank.platform.Loop;
import dev.redshank.store.Keyspace;
import dev.redshank.store.OffHeapStorage;
import dev.redshank.type.builtin.BuiltInTypes;
import java.util.function.Supplier;

/** Builds the keyspace and the request path. Its hooks are bound by {@link Node}, once the features exist. */
final class EngineWiring {
    final LateBound<AdmissionCheck> admission = new LateBound<>();
    final LateBound<Authorizer> authorizer = new LateBound<>();
    final LateBound<CommandObserver> observer = new LateBound<>();
    final LateBound<KeyEvents.Listeners> keyListeners = new LateBound<>();

    final CommandTable commands = new CommandTable();
    final Features features = new Features();
    final CallStack callStack = new CallStack();
    final HeapShare clientHeap = HeapShare.forClients();
    final Watches watches = new Watches(clientHeap.part());
    final Keyspace keyspace;
    final WriteLog writeLog;
    final Effect effect;
    final Statistics statistics;
    final ProcessMemory processMemory;
    final ExpiryControl expiryControl;
    final Pauses pauses;
    final Suspensions suspensions;
    final BlockedOnKeys blockedOnKeys;
    final Clients clients;
    final Executor executor;
    final Transactions transactions;
    final Dispatcher dispatcher;
    final RequestLoop requests;
    final FatalStop fatalStop;

    EngineWiring(Environment environment) {
        ServerSettings settings = environment.settings().server;
        Allocator allocator = environment.allocator();
        Clock clock = environment.clock();
        Loop loop = environment.loop();
        Log log = environment.log();

        OffHeapStorage storage = OffHeapStorage.of(
                BuiltInTypes.ALL, allocator, environment.settings().store, clock, environment.newFastRandom());
        keyspace = new Keyspace(storage, settings.isCluster(), new KeyEvents(keyListeners), loop::start);
        writeLog = new WriteLog(allocator);
        effect = new Effect(writeLog, allocator);
        statistics = new Statistics(settings);
        processMemory = new ProcessMemory(allocator.pages(), clock, environment.system());
        fatalStop = new FatalStop(loop, log);

        expiryControl = new ExpiryControl(keyspace, callStack);
        pauses = new Pauses(expiryControl, clock);
        suspensions = new Suspensions(statistics, loop, clock);
        blockedOnKeys = new BlockedOnKeys(callStack, keyspace, pauses, clientHeap, clock);
        ClientLimits limits =
                new ClientLimits(settings, storage.settings(), processMemory, authorizer, statistics, log, clock);
        clients = new Clients(
                keyspace,
                limits,
                new ClientMemory(allocator, clientHeap.part()),
                callStack,
                pauses,
                features,
                authorizer,
                observer,
                statistics);

        Supplier<Call> newCall =
                () -> new Call(keyspace, settings, writeLog, effect, suspensions, blockedOnKeys, authorizer);
        executor = new Executor(keyspace, writeLog, newCall, callStack, expiryControl, observer, log, clock);
        transactions = new Transactions(watches, authorizer, executor, clock);
        dispatcher = new Dispatcher(admission, observer, commands, executor, pauses, blockedOnKeys, transactions, log);
        Supplier<InputProcessor> newProcessor =
                () -> new InputProcessor(authorizer, commands, settings, keyspace, dispatcher, log, clock);
        requests = new RequestLoop(clients, callStack, blockedOnKeys, dispatcher, newProcessor);
    }
}
