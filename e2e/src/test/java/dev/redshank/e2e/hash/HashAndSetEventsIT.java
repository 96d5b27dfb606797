package dev.redshank.e2e.hash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Keyspace events, which must be those of Valkey. */
class HashAndSetEventsIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static final String COMMANDS = """
            HSET h a 1 b 2 c 3 d 4; HMSET h a 2; HSETNX h a 3; HSETNX h e 5; HINCRBY h a 1; HINCRBYFLOAT h a 1.5;
            HEXPIRE h 1000 FIELDS 1 a; HEXPIRE h 1000 NX FIELDS 1 a; HPERSIST h FIELDS 2 a b; HPERSIST h FIELDS 1 a;
            HGETEX h EX 1000 FIELDS 1 a; HGETEX h PERSIST FIELDS 1 a; HGETEX h EXAT 1 FIELDS 1 a; HGETEX h FIELDS 1 b;
            HSETEX h FIELDS 1 a 1; HSETEX h EX 1000 FIELDS 1 a 1; HSETEX h KEEPTTL FIELDS 1 a 2;
            HGETDEL h FIELDS 1 b; HDEL h none; HDEL h c d; HEXPIRE h 0 FIELDS 2 a e; HSET h a 1; HDEL h a;
            SADD s 1 2 3 4 5; SADD s 1; SREM s 5; SREM s 9; SMOVE s t 1; SMOVE s s 2; SADD t 2; SMOVE s t 2;
            SUNIONSTORE u s t; SINTERSTORE u u t; SDIFFSTORE u u s; SINTERSTORE u s t; SINTERSTORE u s t;
            SORT t STORE u; SORT none STORE u; SPOP t; SPOP t; SPOP s 0; SPOP s 1; SPOP s 5""";

    @Test
    void eachWriteAnnouncesWhatValkeyDoes() {
        assertThat(events(Product.REDSHANK)).hasSizeGreaterThan(40).isEqualTo(events(Product.VALKEY));
    }

    private static List<String> events(Product product) {
        Server server = SERVERS.start(product, "--notify-keyspace-events", "EAn");
        Wire subscriber = server.connect();
        subscriber.run("PSUBSCRIBE *");
        Wire writer = server.connect();
        for (String command : COMMANDS.split(";\\s*", -1)) {
            assertThat(writer.run(command)).as(command).doesNotStartWith("-");
        }
        writer.run("PUBLISH end end");
        return Stream.generate(subscriber::read)
                .map(message -> message.get(2).text() + " " + message.get(3).text())
                .takeWhile(event -> !event.equals("end end"))
                .toList();
    }
}
