package dev.redshank.e2e.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Servers;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HashAndSetDifferentialIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void everyHashSetAndSortCommandAnswersAsRealServersDo() {
        Differential differential = new Differential(SERVERS);
        differential.run(new HashGenerator());
        differential.run(new SetGenerator());
        differential.run(new FieldExpiryGenerator());
        differential.run(new SortGenerator());

        for (String category : List.of("hash", "set")) {
            List<String> commands = differential
                    .node()
                    .call("COMMAND", "LIST", "FILTERBY", "ACLCAT", category)
                    .texts();
            assertThat(commands).hasSizeGreaterThan(15).isSubsetOf(differential.commandsSent());
        }
    }
}
