package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Servers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ListDifferentialIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void listCommandsBehaveAsOnRealServers() {
        new Differential(SERVERS).run(new ListGenerator());
    }
}
