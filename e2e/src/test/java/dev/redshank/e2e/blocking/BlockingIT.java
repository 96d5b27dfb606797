package dev.redshank.e2e.blocking;

import static dev.redshank.e2e.support.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that wait for lists and streams. */
class BlockingIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    private static Server node;
    private Wire control;
    private final List<Wire> waiters = new ArrayList<>();

    @BeforeAll
    static void start() {
        node = SERVERS.redshank();
    }

    @BeforeEach
    void flush() {
        control = node.connect();
        control.run("FLUSHALL");
    }

    @AfterEach
    void nobodyIsLeftWaiting() {
        waiters.forEach(Wire::close);
        awaitBlocked(0);
        assertThat(control.info()).containsEntry("total_blocking_keys", "0");
    }

    @Test
    void servesInArrivalOrder() {
        Wire first = blocked("BLPOP other list 0");
        Wire second = blocked("BLMPOP 0 1 list RIGHT COUNT 2");
        Wire third = blocked("BRPOP list list 0");
        assertThat(control.run("RPUSH list a b c")).isEqualTo(":3");
        assertThat(first.read()).hasToString("*[$list, $a]");
        assertThat(second.read()).hasToString("*[$list, *[$c, $b]]");
        awaitBlocked(1);
        control.run("RPUSH list d");
        assertThat(third.read()).hasToString("*[$list, $d]");
        assertThat(control.run("EXISTS list")).isEqualTo(":0");
    }

    @Test
    void aMoveWakesTheNextInAChain() {
        Wire last = blocked("BLPOP c 0");
        Wire middle = blocked("BLMOVE b c LEFT RIGHT 0");
        Wire first = blocked("BRPOPLPUSH a b 0");
        control.run("LPUSH a x");
        assertThat(List.of(first.read(), middle.read(), last.read())).hasToString("[$x, $x, *[$c, $x]]");
    }

    @Test
    void aMoveToAWrongTypeLeavesTheElementToTheNext() {
        control.run("SET text 1");
        Wire mover = blocked("BLMOVE list text LEFT LEFT 0");
        Wire popper = blocked("BLPOP list 0");
        control.run("LPUSH list x");
        assertThat(mover.read().text()).startsWith("WRONGTYPE");
        assertThat(popper.read()).hasToString("*[$list, $x]");
    }

    @Test
    void timesOutAndThenRunsWhatWasSentMeanwhile() {
        control.send("BLPOP", "list", "0.05")
                .send("XREAD", "BLOCK", 20, "STREAMS", "stream", "$")
                .send("PING");
        assertThat(List.of(control.read(), control.read(), control.read())).hasToString("[*(nil), *(nil), +PONG]");
    }

    @Test
    void neverWaitsInATransaction() {
        assertThat(transaction("BLPOP list 0", "BLMOVE list other LEFT LEFT 0", "XREAD BLOCK 0 STREAMS stream $"))
                .isEqualTo("*[*(nil), $(nil), *(nil)]");
    }

    @Test
    void seesOnlyTheOutcomeOfATransaction() {
        Wire waiter = blocked("BLPOP list 0");
        transaction("LPUSH list gone", "DEL list", "SET list text");
        awaitBlocked(1);
        assertThat(transaction("DEL list", "LPUSH list a", "LPUSH list b")).isEqualTo("*[:1, :1, :2]");
        assertThat(waiter.read()).hasToString("*[$list, $b]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"RENAME source list", "COPY source list", "SWAPDB 0 1"})
    void wakesWhenAListArrivesWhole(String command) {
        List.of("SELECT 1", "RPUSH list x", "SELECT 0", "RPUSH source x").forEach(control::run);
        Wire waiter = blocked("BLPOP list 0");
        control.run(command);
        assertThat(waiter.read()).hasToString("*[$list, $x]");
    }

    @Test
    void clientUnblockEndsTheWait() {
        Wire waiter = connect();
        long id = waiter.call("CLIENT", "ID").number();
        block(waiter, "BLPOP list 0");
        assertThat(control.run("CLIENT UNBLOCK " + id)).isEqualTo(":1");
        assertThat(waiter.read().isNil()).isTrue();
        block(waiter, "XREAD BLOCK 0 STREAMS stream $");
        control.run("CLIENT UNBLOCK " + id + " ERROR");
        assertThat(waiter.read()).hasToString("-UNBLOCKED client unblocked via CLIENT UNBLOCK");
        assertThat(control.run("CLIENT UNBLOCK " + id)).isEqualTo(":0");
    }

    @Test
    void aClientThatLeftTakesNothing() {
        Wire leaver = blocked("BLPOP list 0");
        Wire stayer = blocked("BLPOP list 0");
        leaver.close();
        awaitBlocked(1);
        control.run("RPUSH list a b");
        assertThat(stayer.read()).hasToString("*[$list, $a]");
        assertThat(control.run("LRANGE list 0 -1")).isEqualTo("*[$b]");
    }

    @Test
    void demotionReleasesWaiters() {
        Wire waiter = blocked("BLPOP list 0");
        control.call("REPLICAOF", Server.HOST, Servers.freePort());
        try {
            assertThat(waiter.readUntilClosed()).startsWith("-UNBLOCKED force unblock");
        } finally {
            control.run("REPLICAOF NO ONE");
        }
    }

    @Test
    void everyReaderGetsAnEntryAndAGroupGetsItOnce() {
        control.run("XADD stream 1-0 f old");
        control.run("XGROUP CREATE stream group $");
        Wire ahead = blocked("XREAD BLOCK 0 STREAMS stream 2-0");
        Wire reader = blocked("XREAD BLOCK 0 STREAMS stream $");
        Wire ann = blocked("XREADGROUP GROUP group ann BLOCK 0 STREAMS stream >");
        Wire bob = blocked("XREADGROUP GROUP group bob BLOCK 0 STREAMS stream >");
        control.run("XADD stream 2-0 f v");
        assertThat(List.of(reader.read(), ann.read()))
                .allMatch(reply -> reply.toString().equals(entry("2-0")));
        awaitBlocked(2);
        control.run("XADD stream 3-0 f v");
        assertThat(List.of(ahead.read(), bob.read()))
                .allMatch(reply -> reply.toString().equals(entry("3-0")));
        assertThat(control.run("XPENDING stream group")).isEqualTo("*[:2, $2-0, $3-0, *[*[$ann, $1], *[$bob, $1]]]");
    }

    @ParameterizedTest
    @CsvSource({
        "DEL stream,NOGROUP",
        "XGROUP DESTROY stream group,NOGROUP",
        "FLUSHALL,NOGROUP",
        "PEXPIRE stream 1,NOGROUP",
        "SET stream text,WRONGTYPE"
    })
    void aGroupsWaiterLearnsThatTheGroupIsGone(String command, String error) {
        control.run("XGROUP CREATE stream group $ MKSTREAM");
        blocked("XREAD BLOCK 0 STREAMS stream $");
        Wire member = blocked("XREADGROUP GROUP group ann BLOCK 0 STREAMS stream >");
        control.run(command);
        assertThat(member.read().text()).startsWith(error);
        awaitBlocked(1);
    }

    @Test
    void waitingCommandsCannotFillTheHeap() {
        assertThat(control.call("BLPOP", "k".repeat(3_000_000), 0).text()).contains("too large to wait");

        Server small =
                SERVERS.create(Product.REDSHANK).withJavaOptions("-Xmx48m").start();
        String key = "k".repeat(1_700_000);
        for (int i = 1; i <= 3; i++) {
            small.connect().send("BLPOP", key, 0).flush();
        }
        eventually(() -> assertThat(small.info("blocked_clients")).isEqualTo("3"));
        assertThat(small.call("BLPOP", key, 0).text()).contains("too many commands are waiting");
        small.call("RPUSH", key, "x");
        assertThat(small.call("BLPOP", key, "0.01").isNil()).isTrue();
    }

    @Test
    void countsAServedCommandOnce() {
        control.run("CONFIG RESETSTAT");
        Wire waiter = blocked("BRPOP list 0");
        control.run("LPUSH list x");
        waiter.read();
        assertThat(control.info().get("cmdstat_brpop")).startsWith("calls=1,");
    }

    private static String entry(String id) {
        return "*[*[$stream, *[*[$" + id + ", *[$f, $v]]]]]";
    }

    private String transaction(String... commands) {
        control.run("MULTI");
        List.of(commands).forEach(control::run);
        return control.run("EXEC");
    }

    private Wire connect() {
        waiters.add(node.connect());
        return waiters.getLast();
    }

    private Wire blocked(String command) {
        return block(connect(), command);
    }

    private Wire block(Wire wire, String command) {
        int before = Integer.parseInt(node.info("blocked_clients"));
        wire.send((Object[]) command.split(" ")).flush();
        awaitBlocked(before + 1);
        return wire;
    }

    private void awaitBlocked(int clients) {
        eventually(() -> assertThat(control.info()).containsEntry("blocked_clients", Integer.toString(clients)));
    }
}
