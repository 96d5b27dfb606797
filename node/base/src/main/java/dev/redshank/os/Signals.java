package dev.redshank.os;

import dev.redshank.config.StartupException;
import java.lang.reflect.Proxy;

/**
 * Handles process signals. A shutdown hook would not do, because the node must be able to refuse to stop when it cannot
 * save. The JDK's class for this is supported but makes every compile warn, so it is reached by reflection.
 */
public final class Signals {
    private Signals() {}

    public static void handle(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object proxy =
                    Proxy.newProxyInstance(Signals.class.getClassLoader(), new Class<?>[] {handler}, (_, _, _) -> {
                        action.run();
                        return true;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
        } catch (ReflectiveOperationException e) {
            throw new StartupException("cannot handle SIG" + name + ": " + e);
        }
    }
}
