package dev.redshank.engine;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;

/** The engine's part of each turn: it serves blocked clients, and runs the input that has arrived. */
public final class RequestLoop {
    private final Clients clients;
    private final CallStack callStack;
    private final BlockedOnKeys blockedOnKeys;
    private final Dispatcher dispatcher;
    private final Supplier<InputProcessor> newProcessor;

    /**
     * A busy script or a load runs nested turns of the event loop, and each level of nesting needs its own processor.
     */
    private final Deque<InputProcessor> idleProcessors = new ArrayDeque<>();

    public RequestLoop(
            Clients clients,
            CallStack callStack,
            BlockedOnKeys blockedOnKeys,
            Dispatcher dispatcher,
            Supplier<InputProcessor> newProcessor) {
        this.clients = clients;
        this.callStack = callStack;
        this.blockedOnKeys = blockedOnKeys;
        this.dispatcher = dispatcher;
        this.newProcessor = newProcessor;
    }

    public boolean hasWork() {
        return callStack.isRunning() ? clients.hasInput() : clients.hasWork() || blockedOnKeys.canServe();
    }

    public void runCommands() {
        InputProcessor processor = idleProcessors.isEmpty() ? newProcessor.get() : idleProcessors.pop();
        dispatcher.serveBlockedClients();
        clients.runReady(processor);
        idleProcessors.push(processor);
    }
}
