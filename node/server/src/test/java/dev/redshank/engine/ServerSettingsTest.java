package dev.redshank.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.config.Config;
import dev.redshank.rig.RigNode;
import dev.redshank.rig.Transcript;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerSettingsTest {
    @AutoClose
    private final Transcript transcript = new Transcript();

    @Test
    void outputLimitsAreSetClassByClass() {
        transcript.check("""
                CONFIG SET client-output-buffer-limit "replica 2mb 1mb 5 normal 3mb 2mb 1"
                CONFIG GET client-output-buffer-limit -> [client-output-buffer-limit, "normal 3145728 2097152 1 slave
                    2097152 1048576 5 pubsub 33554432 8388608 60"]
                CONFIG SET client-output-buffer-limit "normal 1 2" -> (error) ERR CONFIG SET failed (possibly related to
                    argument 'client-output-buffer-limit') - Wrong number of arguments in buffer limit configuration.
                CONFIG SET client-output-buffer-limit "primary 1 2 3" -> (error) ERR CONFIG SET failed (possibly related
                    to argument 'client-output-buffer-limit') - Invalid client class specified in buffer limit
                    configuration.
                CONFIG SET client-output-buffer-limit "pubsub 1 x 3" -> (error) ERR CONFIG SET failed (possibly related
                    to argument 'client-output-buffer-limit') - Error in hard, soft or soft_seconds setting in buffer
                    limit configuration.
                """);
    }

    @Test
    void theMemoryOfClientsIsASizeOrAPercentage() {
        transcript.check("""
                CONFIG SET maxmemory-clients 10%
                CONFIG GET maxmemory-clients -> [maxmemory-clients, "10%"]
                CONFIG SET maxmemory-clients 1gb
                CONFIG GET maxmemory-clients -> [maxmemory-clients, "1073741824"]
                CONFIG SET maxmemory-clients 101% -> (error) ERR CONFIG SET failed (possibly related to argument
                    'maxmemory-clients') - percentage argument must be less or equal to 100
                """);
    }

    @Test
    void percentilesLieBetweenZeroAndAHundred() {
        transcript.check("""
                CONFIG SET latency-tracking-info-percentiles "0 99.5"
                CONFIG GET latency-tracking-info-percentiles -> [latency-tracking-info-percentiles, "0 99.5"]
                """);
    }

    @ParameterizedTest
    @CsvSource({"6379, 0, true, 6379", "6379, 6380, false, 6379", "6379, 6380, true, 6380", "0, 6380, false, 6380"})
    void aClientIsToldThePortOfItsOwnKindIfThereIsOne(int port, int tlsPort, boolean withTls, int expected) {
        ServerSettings settings =
                new ServerSettings(new Config(), transcript.node().file("."));
        settings.port.set(port);
        settings.tls.port.set(tlsPort);
        assertThat(settings.clientPort(withTls)).isEqualTo(expected);
        assertThat(settings.tls.isOn()).isEqualTo(tlsPort != 0);
    }

    @Test
    void theModeOfTheUnixSocketIsOctal() {
        RigNode node = transcript.node();
        assertThat(node.restart("--unixsocketperm", "0750").client().list("CONFIG GET unixsocketperm"))
                .endsWith("750");
        assertThatThrownBy(() -> node.restart("--unixsocketperm", "789")).hasMessageContaining("octal number");
    }

    @ParameterizedTest
    @CsvSource({
        "latency-tracking-info-percentiles, -1, between 0.0 and 100.0",
        "latency-tracking-info-percentiles, 101, between 0.0 and 100.0",
        "bind, a b c d e f g h i j k l m n o p q, Too many bind addresses"
    })
    void aBadValueIsRefusedWithItsCause(String directive, String value, String cause) {
        assertThat(transcript.client().error("CONFIG SET " + directive + " '" + value + "'"))
                .contains(cause);
    }
}
