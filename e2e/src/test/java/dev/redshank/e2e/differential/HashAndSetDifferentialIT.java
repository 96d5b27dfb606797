package dev.redshank.e2e.differential;

import org.junit.jupiter.api.BeforeAll;
import org.jspecify.annotations.Nullable;
import java.util.Objects;
import org.junit.jupiter.api.extension.RegisterExtension;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Servers;
import org.junit.jupiter.api.Test;
import static org.assertj.core.api.Assertions.assertThat;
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
