package dev.redshank.e2e.hash;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Reply;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Random picks, scans and large values, which no other server can predict. */
class HashAndSetElementsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static @Nullable Server node;

    private final Wire wire = Objects.requireNonNull(node).connect();

    @BeforeAll
    static void start() {
        node = SERVERS.redshank();
    }

    @BeforeEach
    void flush() {
        wire.run("FLUSHALL SYNC");
    }

    @Test
    void randomPicksAreMembersAndRepeatOnlyForANegativeCount() {
        for (int size : List.of(20, 700)) {
            for (String prefix : List.of("", "m")) {
                flush();
                List<String> names = fill(prefix, 0, size);
                for (String command : List.of("SRANDMEMBER set", "HRANDFIELD hash")) {
                    assertThat(names).contains(call(command).text());
                    assertThat(call(command + " -900").texts()).hasSize(900).isSubsetOf(names);
                    for (int count : List.of(1, 5, size - 1)) {
                        assertThat(call(command + " " + count).texts())
                                .hasSize(count)
                                .doesNotHaveDuplicates()
                                .isSubsetOf(names);
                    }
                }
                assertThat(call("HRANDFIELD hash -9 WITHVALUES").asMap())
                        .isNotEmpty()
                        .allSatisfy((field, value) -> assertThat(value.text()).isEqualTo("of" + field));

                List<String> popped =
                        new ArrayList<>(call("SPOP set " + (size - 2)).texts());
                popped.add(call("SPOP set").text());
                popped.add(call("SPOP set").text());
                assertThat(popped).containsExactlyInAnyOrderElementsOf(names);
                assertThat(wire.run("EXISTS set")).isEqualTo(":0");
            }
        }
    }

    @Test
    void aScanReturnsWhatStaysExactlyOnceWhileTheCollectionGrows() {
        for (String command : List.of("SSCAN set %s COUNT 200", "HSCAN hash %s COUNT 200 NOVALUES")) {
            flush();
            List<String> staying = fill("m", 0, 3000);
            List<String> seen = new ArrayList<>();
            String cursor = "0";
            int pages = 0;
            do {
                Reply page = call(command.formatted(cursor));
                cursor = page.get(0).text();
                seen.addAll(page.get(1).texts());
                fill("new", pages * 100, ++pages * 100);
            } while (!cursor.equals("0"));

            assertThat(pages).isGreaterThan(10);
            assertThat(seen.stream().filter(name -> name.startsWith("m")).sorted())
                    .containsExactlyElementsOf(staying.stream().sorted().toList());
        }
    }

    @Test
    void largeValuesAreMeasuredCopiedAndFreedInSteps() {
        fill("m", 0, 20_000);
        assertThat(wire.run("SINTERCARD 2 set set LIMIT 1000")).isEqualTo(":1000");
        for (String key : List.of("set", "hash")) {
            long exact = call("MEMORY USAGE " + key + " SAMPLES 0").number();
            assertThat(exact).isBetween(20_000L * 20, 20_000L * 60);
            assertThat(call("MEMORY USAGE " + key).number()).isBetween(exact / 2, exact * 2);
        }
        wire.run("COPY set set-copy");
        wire.run("COPY hash hash-copy");
        wire.run("CONFIG RESETSTAT");
        wire.run("UNLINK set hash");

        eventually(() -> assertThat(wire.info()).containsEntry("lazyfreed_objects", "2"));
        assertThat(wire.run("SCARD set-copy")).isEqualTo(":20000");
        assertThat(wire.run("HGET hash-copy m19999")).isEqualTo("$ofm19999");
    }

    private Reply call(String command) {
        return wire.call((Object[]) command.split(" ", -1));
    }

    private List<String> fill(String prefix, int from, int to) {
        List<String> names = IntStream.range(from, to).mapToObj(i -> prefix + i).toList();
        wire.pipeline(names.stream()
                .flatMap(name -> Stream.of(List.of("SADD", "set", name), List.of("HSET", "hash", name, "of" + name))));
        return names;
    }
}
