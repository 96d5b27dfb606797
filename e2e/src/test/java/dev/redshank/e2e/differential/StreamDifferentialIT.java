package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Servers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StreamDifferentialIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void streamCommandsBehaveAsOnRealServers() {
        new Differential(SERVERS).run(new StreamGenerator());
    }
}
