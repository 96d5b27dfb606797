package dev.redshank.operator.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.operator.model.Specs;
import dev.redshank.operator.resources.AuthSecrets;
import dev.redshank.operator.resources.ResourceNames;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyringTest {
    private static final int OVERLAP = 100;

    private Keyring keyring = Keyring.first(new PasswordPair("a", null), ClusterKey.first("key", "", false));

    private void change(long now, String main, String alternate) {
        UserAccount account = UserAccount.of(Keyring.DEFAULT_RULES, new PasswordPair(main, alternate));
        keyring = keyring.withUsers(main, Map.of(Keyring.DEFAULT_USER, account), now, OVERLAP);
    }

    private static boolean admits(Keyring node, Login login) {
        return node.accounts().get(login.user()).aclRules().contains("#" + UserAccount.hash(login.password()));
    }

    private List<String> validPasswords() {
        return Stream.of("a", "b", "c")
                .filter(password -> admits(keyring, new Login(Keyring.DEFAULT_USER, password)))
                .toList();
    }

    @Test
    void eachReplacedPasswordLastsForTheOverlap() {
        change(0, "b", null);
        change(50, "c", null);
        change(99, "c", null);
        assertThat(validPasswords()).containsExactly("a", "b", "c");
        change(100, "c", null);
        assertThat(validPasswords()).containsExactly("b", "c");
        change(150, "c", null);
        assertThat(validPasswords()).containsExactly("c");
    }

    @Test
    void anAlternatePasswordLastsExactlyAsLongAsItIsListed() {
        change(0, "b", "a");
        change(1000, "b", "a");
        assertThat(validPasswords()).containsExactly("a", "b");
        change(1001, "b", null);
        assertThat(validPasswords()).containsExactly("b");
    }

    @Test
    void nodesOneStageApartAdmitEachOtherThroughARotation() {
        Keyring first = keyring;
        do {
            Keyring next = keyring.withKey(keyring.key().advance("1", () -> "next key"));
            assertThat(admits(keyring, next.peerLogin()) && admits(next, keyring.peerLogin()))
                    .isTrue();
            assertThat(admits(keyring, next.operatorLogins().getFirst())).isTrue();
            assertThat(keyring.busDirectives())
                    .containsValue(next.busDirectives().get("cluster-secret"));
            assertThat(next.busDirectives())
                    .containsValue(keyring.busDirectives().get("cluster-secret"));
            keyring = next;
        } while (keyring.key().stage() != ClusterKey.Stage.STEADY);
        assertThat(admits(keyring, first.peerLogin())).isFalse();
        assertThat(keyring.key().advance("1", () -> "yet another")).isEqualTo(keyring.key());
    }

    @Test
    void survivesItsSecret() {
        change(5, "b", "c");
        Secret secret = AuthSecrets.forNodes(new ResourceNames(Specs.cluster("")), keyring);
        assertThat(AuthSecrets.keyring(secret)).contains(keyring);
    }

    @Test
    void keepsSecretsOutOfText() {
        change(0, "marker", null);
        String error =
                "unknown command, with args: marker " + keyring.peerLogin().password();
        assertThat(keyring.redact(error) + keyring + keyring.key() + keyring.operatorLogins())
                .doesNotContain("marker", keyring.peerLogin().password());
    }

    @Test
    void theStoredFormIsThatOfEarlierReleases() {
        String stored = """
                {"password":"secret","users":{"app":{"rules":"+get","password":"2bb8","replaced":{"9f86":3}}},\
                "removed":{"old":7},"key":{"stage":"OFFERING","active":"key","other":"next","rotation":"r1",\
                "busRequiresProof":true},"filling":true}""";
        Keyring read = Serialization.unmarshal(stored, Keyring.class);
        assertThat(read.bootstrapping()).isTrue();
        assertThat(Serialization.asJson(read)).isEqualTo(stored);
    }
}
