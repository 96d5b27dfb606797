package dev.redshank.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AclIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;
    private static Server valkey;

    @BeforeAll
    static void start() {
        node = SERVERS.create(Product.REDSHANK)
                .withJavaOptions("-Xmx64m -XX:TieredStopAtLevel=1 -Dredshank.checkMemory=true")
                .start();
        valkey = SERVERS.start(Product.VALKEY);
    }

    @AfterEach
    void deleteUsers() {
        for (Server server : List.of(node, valkey)) {
            Wire admin = server.connect();
            admin.call("ACL", "USERS").texts().forEach(name -> admin.call("ACL", "DELUSER", name));
            admin.run("ACL LOG RESET");
            admin.run("CONFIG RESETSTAT");
        }
    }

    @Test
    void errorsAndEnforcementMatchValkey() {
        Transcript.assertSame(node, valkey, """
                a ACL SETUSER u allkeys ~x
                a ACL SETUSER u allchannels &x
                a ACL SETUSER u on +nothing
                a ACL SETUSER u +@nothing
                a ACL SETUSER u +config|nothing
                a ACL SETUSER u -select|0
                a ACL SETUSER u +config|get|x
                a ACL SETUSER u +get|
                a ACL SETUSER u <absent
                a ACL SETUSER u #abc
                a ACL SETUSER u %RX~a
                a ACL SETUSER u (+get ~a
                a ACL SETUSER u (on)
                a ACL USERS
                a ACL GENPASS 0
                a ACL CAT nothing
                a ACL DELUSER default
                a ACL DRYRUN nobody GET a
                a ACL SETUSER u >one >two <one +@all -@dangerous -select +select|1 %R~r* %W~w* &n* (+keys)
                u AUTH u two
                a ACL SETUSER u on
                u AUTH u one
                u AUTH u two
                u ACL WHOAMI
                u GET r
                u GET w
                u SET w 1
                u SET w 1 GET
                u STRLEN w
                u COPY r w
                u COPY w r
                u FLUSHALL
                u KEYS nothing
                u SELECT 1
                u SELECT 2
                u PUBLISH news 1
                u SPUBLISH other 1
                u PSUBSCRIBE ne*
                u PSUBSCRIBE n*
                a ACL DRYRUN u GET
                a ACL DRYRUN u CONFIG GET x
                a ACL DRYRUN u SUBSCRIBE news other
                """);
    }

    @Test
    void randomRulesAreDescribedAndAppliedAsByValkey() {
        List<String> rules = List.of(
                ("+@all -@all +@read -@read +@write -@string +@admin -@slow +get -get +set -set +config -config +config|get -config|set"
                                + " +select|1 -select +publish +copy +subscribe ~a* %R~b* %W~b* %R~* %W~c allkeys resetkeys &a* &b allchannels resetchannels clearselectors")
                        .split(" ", -1));
        List<String> probes = List.of(
                "GET a",
                "GET b",
                "SET b 1",
                "SET c 1 GET",
                "COPY b c",
                "EXISTS c",
                "CONFIG GET x",
                "CONFIG SET x y",
                "SELECT 1",
                "SELECT 2",
                "PUBLISH ab 1",
                "SUBSCRIBE b a c");
        Random random = new Random(1);
        Wire ours = node.connect();
        Wire theirs = valkey.connect();
        for (int step = 0; step < 300; step++) {
            String some = random.ints(3, 0, rules.size()).mapToObj(rules::get).collect(Collectors.joining(" "));
            String change = "ACL SETUSER u " + (step % 6 == 5 ? "(" + some + ")" : some);
            Stream.concat(Stream.of(change), probes.stream().map(probe -> "ACL DRYRUN u " + probe))
                    .forEach(command -> assertThat(ours.run(command))
                            .as("%s after %s", command, change)
                            .isEqualTo(theirs.run(command)));
            assertThat(ours.run("ACL LIST")).isEqualTo(theirs.run("ACL LIST"));
        }
    }

    @Test
    void aTransactionIsCheckedAgainAndDenialsAreLogged() {
        node.connect().run("ACL SETUSER u on nopass +@all ~a");
        Wire user = loggedIn();
        user.run("GET b");
        user.run("GET b");
        user.run("MULTI");
        user.run("SET a 1");
        node.call("ACL", "SETUSER", "u", "-set");
        assertThat(user.call("EXEC").get(0).text()).startsWith("NOPERM ACLs rules changed");
        node.call("AUTH", "nobody", "secret");
        assertThat(node.call("ACL", "LOG").elements())
                .map(entry -> entry.texts().subList(0, 10).toString())
                .containsExactly(
                        "[count, 1, reason, auth, context, toplevel, object, AUTH, username, nobody]",
                        "[count, 1, reason, command, context, multi, object, set, username, u]",
                        "[count, 2, reason, key, context, toplevel, object, b, username, u]");
        assertThat(node.info("acl_access_denied_key")).isEqualTo("2");
    }

    @Test
    void aScriptHasItsCallersPermissions() {
        node.connect().run("ACL SETUSER u on nopass +@all ~a");
        Wire user = loggedIn();
        assertThat(user.call("EVAL", "return redis.call('get', 'b')", 0).text())
                .startsWith("ERR ACL failure in script: No permissions to access a key");
        assertThat(user.call("EVAL", "return redis.call('set', 'a', 1)", 0)).hasToString("+OK");
        assertThat(node.call("ACL", "LOG").get(0).asMap().get("context").text()).isEqualTo("lua");
    }

    @Test
    void sortReadsOtherKeysOnlyForAUserThatMayReadAll() {
        node.connect().run("ACL SETUSER u on nopass +@all ~list");
        Wire user = loggedIn();
        assertThat(user.run("SORT list GET other*")).contains("insufficient ACL permissions");
        assertThat(user.call("EVAL", "return redis.call('sort', 'list', 'get', 'other*')", 0)
                        .text())
                .contains("insufficient ACL permissions");
        node.call("ACL", "SETUSER", "u", "%R~*");
        assertThat(user.run("SORT list GET other*")).isEqualTo("*[]");
    }

    @Test
    void connectionsCloseWhenTheirChannelOrUserGoes() {
        node.connect().run("ACL SETUSER u on nopass +@all &a &b");
        Wire kept = loggedIn();
        Wire revoked = loggedIn();
        kept.run("SUBSCRIBE a");
        revoked.run("SUBSCRIBE b");
        node.connect().run("ACL SETUSER u resetchannels &a");
        assertThat(revoked.readUntilClosed()).isEmpty();
        assertThat(kept.run("PING")).contains("pong");
        assertThat(loggedIn().send("ACL", "DELUSER", "u").send("PING").readUntilClosed())
                .isEqualTo(":1\r\n");
        assertThat(kept.readUntilClosed()).isEmpty();
    }

    @Test
    void passwordsStayOutOfTheSlowLog() {
        Wire admin = node.connect();
        admin.run("CONFIG SET slowlog-log-slower-than 0");
        admin.run("ACL SETUSER u on >hunter2 +@all");
        admin.run("AUTH u hunter2");
        assertThat(admin.run("SLOWLOG GET")).contains("SETUSER", "AUTH").doesNotContain("hunter2");
    }

    @Test
    void usersCannotFillTheHeap() {
        Wire admin = node.connect();
        String pattern = "~" + "x".repeat(500_000);
        assertThat(admin.call("ACL", "SETUSER", "u", pattern, pattern, pattern).text())
                .contains("longer than");
        List<String> replies = IntStream.range(0, 10)
                .mapToObj(i -> admin.call("ACL", "SETUSER", i, pattern).text())
                .toList();
        assertThat(replies.getLast()).startsWith("ERR too many users");
        admin.run("ACL DELUSER 0");
        assertThat(admin.call("ACL", "SETUSER", "u", pattern)).hasToString("+OK");
    }

    private static Wire loggedIn() {
        Wire wire = node.connect();
        assertThat(wire.run("AUTH u any")).isEqualTo("+OK");
        return wire;
    }
}
