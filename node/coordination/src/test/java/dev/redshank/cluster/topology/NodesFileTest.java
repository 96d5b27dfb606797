package dev.redshank.cluster.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodesFileTest {
    private static final String FILE = expand("""
            <a> ::1:7000@17000,a.example,nodename=one,tls-port=0,shard-id=<d> myself,master - 0 0 3 connected 0-9 12 [5->-<b>] [20-<-<b>]
            <b> :0@0,,tls-port=0,shard-id=<e> master,fail,noaddr - 0 0 4 disconnected 20-16383
            <c> 10.0.0.3:7002@17002,,tls-port=0,shard-id=<d> slave,nofailover <a> 0 0 3 disconnected
            vars currentEpoch 6 lastVoteEpoch 5 forgotten <f>
            """);

    @Test
    void writesWhatItRead() throws Exception {
        assertThat(rewrite(FILE)).isEqualTo(FILE);
    }

    @Test
    void aReplicaTakesItsPrimarysShardId() throws Exception {
        assertThat(rewrite(FILE.replace(expand("<d> slave"), expand("<e> slave"))))
                .isEqualTo(FILE);
    }

    @Test
    void ignoresFieldsOfOtherServers() throws Exception {
        assertThat(rewrite(FILE.replace("tls-port=0", "client-ipv4=1.2.3.4"))).isEqualTo(FILE);
    }

    @Test
    void withoutItsLastLineItCannotVoteAgainInAKnownEpoch() throws Exception {
        assertThat(NodesParser.parse(FILE.substring(0, FILE.indexOf("vars"))).lastVoteEpoch())
                .isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "20-16383|20-16384|line 2: '16384' is not a valid slot",
                "10.0.0.3:7002|nowhere|line 3: the address is not ip:port@bus-port",
                "currentEpoch 6|currentEpoch x|line 4: 'x' is not a valid epoch",
                "myself,master|master|exactly one line must have a valid id and the flag 'myself'"
            })
    void namesTheLineAndCauseOfDamage(String good, String bad, String message) {
        assertThatThrownBy(() -> NodesParser.parse(FILE.replace(good, bad))).hasMessage(message);
    }

    private static String rewrite(String text) throws Exception {
        return new NodesWriter(NodesParser.parse(text), 0).file();
    }

    private static String expand(String text) {
        return Pattern.compile("<(\\w)>")
                .matcher(text)
                .replaceAll(match -> match.group(1).repeat(NodeId.LENGTH));
    }
}
