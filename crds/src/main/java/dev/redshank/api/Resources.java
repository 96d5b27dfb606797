package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "!has(self.limits) || !has(self.limits.memory)"
                + " || !quantity(string(self.limits.memory)).isLessThan(quantity('192Mi'))",
        message = "raise limits.memory to at least 192Mi: a node needs about 100Mi before it holds any data")
@ValidationRule(
        value = "!has(self.requests) || !has(self.requests.cpu) || !has(self.limits) || !has(self.limits.cpu)"
                + " || quantity(string(self.requests.cpu)).compareTo(quantity(string(self.limits.cpu))) <= 0",
        message = "lower requests.cpu or raise limits.cpu: a request cannot exceed its limit")
@ValidationRule(
        value = "!has(self.requests) || !has(self.requests.memory) || !has(self.limits) || !has(self.limits.memory)"
                + " || quantity(string(self.requests.memory)).compareTo(quantity(string(self.limits.memory))) <= 0",
        message = "lower requests.memory or raise limits.memory: a request cannot exceed its limit")
public record Resources(
        @JsonPropertyDescription("What the scheduler reserves for each node.") @Nullable
        Amounts requests,

        @JsonPropertyDescription("The most that each node may use.") @Nullable
        Amounts limits) {

    /** A rule for any quantity. One that could not be parsed would keep the operator from reading the resource. */
    static final String POSITIVE_QUANTITY =
            "isQuantity(string(self)) && quantity(string(self)).isGreaterThan(quantity('0'))";

    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Amounts(
            @JsonPropertyDescription("Cores, such as 1 or 500m.")
            @ValidationRule(value = POSITIVE_QUANTITY, message = "give a positive quantity, such as 1 or 500m")
            @Nullable
            Quantity cpu,

            @JsonPropertyDescription("Bytes, such as 512Mi or 4Gi.")
            @ValidationRule(value = POSITIVE_QUANTITY, message = "give a positive quantity, such as 512Mi or 4Gi")
            @Nullable
            Quantity memory) {}
}
