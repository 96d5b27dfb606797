package dev.redshank.operator.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class BootstrapAccessTest {
    private final PasswordPair passwords = new PasswordPair("secret", null);
    private final Keyring keyring = Keyring.first(passwords, ClusterKey.first("key", "", false))
            .withUsers("secret", Map.of("app", UserAccount.of("~a:* +@all (~b:* +set) &*", passwords)), 0, 0);

    @Test
    void eitherTheJobOrTheClientsMayWrite() {
        Map<String, UserAccount> during = keyring.withBootstrapping(true).accounts();
        assertThat(during.get("app").rules()).isEqualTo("~a:* +@all &* -@write");
        assertThat(during.get(Keyring.TRANSFER).rules()).contains("+@all");

        Map<String, UserAccount> after =
                keyring.withBootstrapping(true).withBootstrapping(false).accounts();
        assertThat(after.get("app").rules()).isEqualTo("~a:* +@all (~b:* +set) &*");
        assertThat(after.get(Keyring.TRANSFER).rules()).doesNotContain("+@", "~");
    }
}
