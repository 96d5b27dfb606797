package dev.redshank.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ResultsTest {
    @Test
    void reportsMediansSpreadsAndOurRatioToThePeer() {
        Contender ours = new Contender("Ours", "");
        Contender peer = new Contender("Peer", "");
        Results results = new Results(List.of(ours, peer));
        List.of(9000.0, 3000.0, 4000.0).forEach(rate -> results.add(Results.Row.rate("GET"), ours, rate));
        List.of(2200.0, 1800.0).forEach(rate -> results.add(Results.Row.rate("GET"), peer, rate));
        results.add(Results.Row.cost("Bytes"), peer, 100);
        results.add(Results.Row.cost("Bytes"), ours, 75);

        assertThat(results.tables()).isEqualTo("""
                | Requests (higher is better) |       Ours |       Peer | Ratio to Peer |
                |-----------------------------|-----------:|-----------:|--------------:|
                | GET                         | 4,000 ±75% | 2,000 ±10% |         2.00x |

                | Costs (lower is better) | Ours |  Peer | Ratio to Peer |
                |-------------------------|-----:|------:|--------------:|
                | Bytes                   | 75.0 | 100.0 |         0.75x |
                """);
    }
}
