package dev.redshank.operator.resources;

import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.PodSecurityContextBuilder;

/**
 * What the operator's installation decides about the pods that it makes.
 *
 * @param image for Jobs, and for clusters that name none
 * @param fixesUser false on OpenShift, which gives each namespace its own ids and refuses others
 */
public record PodDefaults(String image, boolean fixesUser) {
    private static final long USER = 65532;

    PodSecurityContext securityContext() {
        Long id = fixesUser ? USER : null;
        return new PodSecurityContextBuilder()
                .withRunAsNonRoot(true)
                .withRunAsUser(id)
                .withRunAsGroup(id)
                .withFsGroup(id)
                .withFsGroupChangePolicy("OnRootMismatch")
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .build();
    }
}
