package dev.redshank.operator.resources;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import java.util.Map;

public final class Services {
    private Services() {}

    /** Where clients make their first connection. It leaves out nodes that could not redirect them yet. */
    public static Service client(Names names) {
        Map<String, String> selector = names.labels();
        selector.put(Names.SERVING_LABEL, "true");
        return service(names, names.cluster(), selector).build();
    }

    /** Gives each pod a DNS name. */
    public static Service headless(Names names) {
        return service(names, names.headlessService(), names.labels())
                .editSpec()
                .withClusterIP("None")
                .withPublishNotReadyAddresses(true)
                .endSpec()
                .build();
    }

    private static ServiceBuilder service(Names names, String name, Map<String, String> selector) {
        return new ServiceBuilder()
                .withMetadata(names.metadata(name, names.labels()))
                .withNewSpec()
                .withSelector(selector)
                .addNewPort()
                .withName("redis")
                .withProtocol("TCP")
                .withPort(NodeConfig.PORT)
                .withTargetPort(new IntOrString(NodeConfig.PORT))
                .endPort()
                .endSpec();
    }
}
