package dev.redshank.e2e.ring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * The {@code ShardedJedis} of Jedis 3.10.0. Its packages are also those of the Jedis on the class path, so it has a class
 * loader of its own and is called by reflection.
 */
final class Ring implements AutoCloseable {
    private static final Path JAR = Product.ROOT.resolve("e2e/target/clients/jedis-3.10.0.jar");
    private static final int TIMEOUT_MS = 30_000;

    private final URLClassLoader loader;
    private final Object jedis;

    Ring(Map<Server, Integer> weights) throws IOException, ReflectiveOperationException {
        assertThat(JAR)
                .as("the jar that Maven copies before the black-box tests")
                .exists();
        URL logging = LoggerFactory.class.getProtectionDomain().getCodeSource().getLocation();
        loader = new URLClassLoader(new URL[] {JAR.toUri().toURL(), logging}, ClassLoader.getPlatformClassLoader());
        Constructor<?> shard = loader.loadClass("redis.clients.jedis.JedisShardInfo")
                .getConstructor(String.class, int.class, int.class, int.class, int.class);
        List<Object> shards = new ArrayList<>();
        for (Map.Entry<Server, Integer> server : weights.entrySet()) {
            shards.add(
                    shard.newInstance(Server.HOST, server.getKey().port(), TIMEOUT_MS, TIMEOUT_MS, server.getValue()));
        }
        jedis = loader.loadClass("redis.clients.jedis.ShardedJedis")
                .getConstructor(List.class)
                .newInstance(shards);
    }

    /** Calls the method of this name that takes these arguments. */
    Object call(String method, Object... arguments) {
        return invoke(jedis, method, arguments);
    }

    /** The port of the server on which the ring puts the key. */
    int portOf(String key) {
        return (int) invoke(call("getShardInfo", key), "getPort");
    }

    @Override
    public void close() throws IOException {
        call("disconnect");
        loader.close();
    }

    private static Object invoke(Object target, String method, Object... arguments) {
        Class<?>[] types = Stream.of(arguments)
                .map(argument ->
                        MethodType.methodType(argument.getClass()).unwrap().returnType())
                .toArray(Class<?>[]::new);
        try {
            return target.getClass().getMethod(method, types).invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(method, e);
        }
    }
}
