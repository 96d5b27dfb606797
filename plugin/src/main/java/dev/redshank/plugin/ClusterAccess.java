package dev.redshank.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import redis.clients.jedis.ClientSetInfoConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** A RedisCluster, its pods, and what it takes to connect to them. */
final class ClusterAccess {
    static final String KIND = "redisclusters.redshank.dev";

    private static final int PORT = 6379;
    private static final int TIMEOUT_MS = 10_000;

    private final Kubectl kubectl;
    private final JsonNode resource;
    private final List<NodePod> pods;
    private final String password;
    private final Optional<SecretTls> tls;

    private ClusterAccess(Kubectl kubectl, JsonNode resource, String name) {
        this.kubectl = kubectl;
        this.resource = resource;
        String domain = resource.at("/spec/network/clusterDomain").asText();
        pods = kubectl.get(
                        "pods",
                        "--selector=app.kubernetes.io/managed-by=redshank-operator,redshank.dev/shard,redshank.dev/cluster="
                                + name)
                .path("items")
                .valueStream()
                .map(pod -> NodePod.of(pod, domain.isEmpty() ? "" : "." + domain))
                .sorted(Comparator.comparingInt(NodePod::shard).thenComparing(NodePod::name))
                .toList();
        password = new String(Secret.read(kubectl, name + "-auth").require("password"), UTF_8);
        tls = resource.at("/spec/tls")
                .asOptional()
                .map(spec -> SecretTls.of(
                        Secret.read(kubectl, spec.path("secretName").asText()),
                        spec.path("requireClientCertificate").asBoolean()));
    }

    static ClusterAccess read(Kubectl kubectl, String name) {
        return new ClusterAccess(kubectl, resource(kubectl, name), name);
    }

    static JsonNode resource(Kubectl kubectl, String name) {
        if (!name.matches("[a-z][-a-z0-9]*")) {
            throw new PluginException(
                    "'" + name + "' is not the name of a RedisCluster; `kubectl get redisclusters` lists them");
        }
        return kubectl.get(KIND, name);
    }

    JsonNode resource() {
        return resource;
    }

    List<NodePod> pods() {
        return pods;
    }

    NodePod pod(String name) {
        return pods.stream()
                .filter(pod -> pod.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new PluginException("the cluster has no pod " + name + "; its pods are "
                        + pods.stream().map(NodePod::name).toList()));
    }

    NodePod anyPrimary() {
        return pods.stream()
                .filter(NodePod::running)
                .min(Comparator.comparing(pod -> !pod.role().equals("primary")))
                .orElseThrow(() -> new PluginException("none of the cluster's pods is running"));
    }

    Jedis connect(NodePod pod) {
        if (!pod.running()) {
            throw new PluginException("pod " + pod.name() + " is not running");
        }
        try {
            Socket plain = new Socket(InetAddress.ofLiteral("127.0.0.1"), kubectl.forward(pod.name(), PORT));
            plain.setSoTimeout(TIMEOUT_MS);
            plain.setTcpNoDelay(true);
            Socket socket = tls.isPresent() ? tls.get().secure(plain, pod.hostname()) : plain;
            return new Jedis(
                    () -> socket,
                    DefaultJedisClientConfig.builder()
                            .password(password)
                            .socketTimeoutMillis(TIMEOUT_MS)
                            .clientSetInfoConfig(ClientSetInfoConfig.DISABLED)
                            .build());
        } catch (IOException | JedisException e) {
            throw new PluginException("cannot connect to " + pod.name() + ": "
                    + String.valueOf(e.getMessage()).replace(password, "(password)"));
        }
    }
}
