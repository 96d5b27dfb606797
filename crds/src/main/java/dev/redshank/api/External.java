package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "self.type == 'LoadBalancer' || !has(self.sourceRanges)",
        message = "remove sourceRanges: only a LoadBalancer can enforce them")
public record External(
        @JsonPropertyDescription("The type of the Services: NodePort or LoadBalancer.") @Required
        Type type,

        @JsonPropertyDescription(
                "Send outside clients to SERVICE.DOMAIN instead of the address of the worker or load balancer,"
                        + " so that a certificate can name it. You provide the DNS records.")
        @Size(max = 180)
        @Pattern(NetworkSpec.DNS_NAME)
        @Nullable
        String domain,

        @JsonPropertyDescription("Annotations of the Services. $(SERVICE) in a value stands for each one's name.")
        @Size(max = 50)
        @Nullable
        Map<String, String> annotations,

        @JsonPropertyDescription(
                "The address ranges that the load balancers let in, such as 203.0.113.0/24. Unset, all.")
        @Size(max = 50)
        @Nullable
        List<String> sourceRanges) {

    public enum Type {
        NodePort,
        LoadBalancer
    }
}
