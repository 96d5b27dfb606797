package dev.redshank.operator.kube;

import dev.redshank.operator.resources.ResourceNames;
import dev.redshank.operator.status.ClusterEvent;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Records events about a resource, in Kubernetes and in the log. */
public record Events(Consumer<Event> create, InstantSource clock) {
    private static final Logger LOG = LoggerFactory.getLogger(Events.class);

    public void record(HasMetadata subject, ClusterEvent event) {
        String name = subject.getMetadata().getNamespace() + "/"
                + subject.getMetadata().getName();
        LOG.info("{}: {}: {}", name, event.reason(), event.message().replaceAll("\\p{Cntrl}", " "));
        try {
            create.accept(toResource(subject, event));
        } catch (KubernetesClientException e) {
            LOG.warn("{}: could not record an event: {}", name, e.getMessage());
        }
    }

    private Event toResource(HasMetadata subject, ClusterEvent event) {
        String now = clock.instant().truncatedTo(ChronoUnit.SECONDS).toString();
        return new EventBuilder()
                .withNewMetadata()
                .withNamespace(subject.getMetadata().getNamespace())
                .withGenerateName(subject.getMetadata().getName() + "-")
                .endMetadata()
                .withNewInvolvedObject()
                .withApiVersion(subject.getApiVersion())
                .withKind(subject.getKind())
                .withNamespace(subject.getMetadata().getNamespace())
                .withName(subject.getMetadata().getName())
                .withUid(subject.getMetadata().getUid())
                .endInvolvedObject()
                .withType(event.warning() ? "Warning" : "Normal")
                .withReason(event.reason())
                .withMessage(event.message())
                .withNewSource()
                .withComponent(ResourceNames.MANAGER)
                .endSource()
                .withFirstTimestamp(now)
                .withLastTimestamp(now)
                .withCount(1)
                .build();
    }
}
