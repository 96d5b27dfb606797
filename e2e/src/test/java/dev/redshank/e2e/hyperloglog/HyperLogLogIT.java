package dev.redshank.e2e.hyperloglog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HyperLogLogIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;

    private final Wire wire = node.connect();

    @BeforeAll
    static void start() {
        node = SERVERS.redshank();
    }

    @BeforeEach
    void flush() {
        wire.run("FLUSHALL");
    }

    @Test
    void aDamagedHyperLogLogIsRefusedAndLeftAsItWas() {
        wire.run("PFADD sound a b c d e f g h");
        String sound = wire.call("GET", "sound").text();
        List<String> damaged = List.of(
                sound + "\u007f\u00ff".repeat(140_000),
                sound + "\u0083",
                sound.substring(0, sound.length() - 1),
                sound.substring(0, 16));
        for (String bytes : damaged) {
            wire.call("SET", "key", bytes);
            for (String command : List.of(
                    "PFCOUNT key", "PFCOUNT sound key", "PFMERGE sound key", "PFADD key x y", "PFDEBUG TODENSE key")) {
                assertThat(wire.run(command)).as(command).isEqualTo("-INVALIDOBJ Corrupted HLL object detected");
            }
            assertThat(wire.call("MGET", "key", "sound").texts()).containsExactly(bytes, sound);
        }
    }

    @Test
    void randomDamageToAHyperLogLogNeverBreaksTheNode() {
        SplittableRandom random = new SplittableRandom(1);
        wire.run("PFADD sound a b c d e f g h");
        String sound = wire.call("GET", "sound").text();
        List<List<?>> commands = new ArrayList<>();
        for (int i = 0; i < 500; i++) {
            commands.add(List.of("SET", "key", sound.substring(0, random.nextInt(14, sound.length() + 1))));
            commands.add(List.of("SETRANGE", "key", random.nextInt(sound.length()), (char) random.nextInt(256)));
            commands.add(List.of("PFADD", "key", i));
            commands.add(List.of("PFCOUNT", "key"));
        }
        assertThat(wire.pipeline(commands.stream()))
                .filteredOn(Reply::isError)
                .isNotEmpty()
                .allMatch(error -> error.text().matches("(INVALIDOBJ|WRONGTYPE) .*"));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 20_000})
    void aHyperLogLogTurnsDenseWhereValkeysDoes(int limit) {
        List<List<?>> commands = new ArrayList<>(List.of(List.of("CONFIG", "SET", "hll-sparse-max-bytes", limit)));
        for (int i = 0; i < 4000; i++) {
            commands.add(List.of("PFADD", "key", i));
            commands.add(List.of(i % 500 == 499 ? "GET" : "STRLEN", "key"));
        }
        commands.add(List.of("CONFIG", "SET", "hll-sparse-max-bytes", 3000));
        assertThat(wire.pipeline(commands.stream()))
                .isEqualTo(SERVERS.start(Product.VALKEY).connect().pipeline(commands.stream()));
    }

    @Test
    void theHyperLogLogSelfTestPasses() {
        assertThat(wire.run("PFSELFTEST")).isEqualTo("+OK");
    }
}
