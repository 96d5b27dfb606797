package dev.redshank.e2e.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Servers;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HashAndSetDifferentialIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static @Nullable Differential shared;

    private final Differential differential = Objects.requireNonNull(shared);

    @BeforeAll
    static void start() {
        shared = new Differential(SERVERS);
    }

    @Test
    void everyHashCommandAnswersAsRealServersDo() {
        differential.run(new HashGenerator());
        differential.run(new FieldExpiryGenerator());
        assertSentAllOf("hash");
    }

    @Test
    void everySetCommandAnswersAsRealServersDo() {
        differential.run(new SetGenerator());
        differential.run(new SortGenerator());
        assertSentAllOf("set");
    }

    private void assertSentAllOf(String category) {
        Reply commands = differential.node().call("COMMAND", "LIST", "FILTERBY", "ACLCAT", category);
        assertThat(commands.texts()).hasSizeGreaterThan(15).isSubsetOf(differential.commandsSent());
    }
}
