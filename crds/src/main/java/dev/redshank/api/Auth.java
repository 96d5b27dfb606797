package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Objects;

public record Auth(
        @JsonPropertyDescription("ACL users beside the default one. Changes apply without a restart.")
        @Size(max = 50)
        @ValidationRule(
                value = "self.all(user, self.exists_one(other, other.name == user.name))",
                message = "give each user a different name")
        List<User> users,

        @JsonPropertyDescription(
                "How long a user's old password stays valid after the key 'password' of its Secret is changed.")
        @Default("3600")
        @Min(0)
        @Max(2_592_000)
        int passwordOverlapSeconds) {

    static final Auth DEFAULT = new Auth(List.of(), 3600);

    public Auth {
        users = Objects.requireNonNullElse(users, List.of());
    }

    public record User(
            @JsonPropertyDescription("The name that clients log in with.")
            @Required
            @Size(max = 64)
            @Pattern("^[A-Za-z0-9][-A-Za-z0-9_.@]*$")
            @ValidationRule(
                    value = "self != 'default' && !self.startsWith('redshank-')",
                    message = "choose another name: default and redshank-* belong to the operator")
            String name,

            @JsonPropertyDescription(
                    "A Secret with the key 'password'. An optional key 'alternatePassword' is valid too, for as long as it is there.")
            @Required
            @Size(max = 253)
            @Pattern(NetworkSpec.DNS_NAME)
            String secretName,

            @JsonPropertyDescription(
                    "What the user may do, as ACL SETUSER takes it, such as '~app:* +@all -@dangerous'.")
            @Required
            @Size(max = 4096)
            @Pattern("^[ -~]*$")
            @ValidationRule(
                    value = "!self.matches('(?i)(^| )([<>#!]|(nopass|resetpass|reset)( |$))')",
                    message = "remove the password rules and reset: passwords come from the Secret")
            String rules) {}
}
