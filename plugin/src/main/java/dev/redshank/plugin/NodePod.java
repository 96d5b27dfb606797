package dev.redshank.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** A node's pod. The role is its label, which can be a few seconds behind. */
record NodePod(
        String name, int shard, String role, List<String> addresses, String hostname, String worker, boolean running) {
    /** Reads a pod's JSON. The domain is empty, or the Kubernetes cluster domain with a leading dot. */
    static NodePod of(JsonNode pod, String domain) {
        String name = pod.at("/metadata/name").asText();
        JsonNode labels = pod.at("/metadata/labels");
        return new NodePod(
                name,
                labels.path("redshank.dev/shard").asInt(),
                labels.path("redshank.dev/role").asText(),
                pod.at("/status/podIPs").findValuesAsText("ip"),
                name + "." + pod.at("/spec/subdomain").asText() + "."
                        + pod.at("/metadata/namespace").asText() + ".svc" + domain,
                pod.at("/spec/nodeName").asText("-"),
                pod.at("/status/phase").asText().equals("Running"));
    }

    /** Whether the host, as a node names it in a redirect or in INFO, is this pod. */
    boolean isAt(String host) {
        return addresses.contains(host) || host.startsWith(name + ".");
    }
}
