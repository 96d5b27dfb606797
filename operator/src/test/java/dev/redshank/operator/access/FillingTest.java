package dev.redshank.operator.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class FillingTest {
    private final Passwords passwords = new Passwords("secret", null);
    private final Keyring keyring = Keyring.first(passwords, ClusterKey.first("key", "", false))
            .withUsers("secret", Map.of("app", Account.of("~a:* +@all (~b:* +set) &*", passwords)), 0, 0);

    @Test
    void eitherTheJobOrTheClientsMayWrite() {
        Map<String, Account> during = keyring.withFilling(true).accounts();
        assertThat(during.get("app").rules()).isEqualTo("~a:* +@all &* -@write");
        assertThat(during.get(Keyring.TRANSFER).rules()).contains("+@all");

        Map<String, Account> after =
                keyring.withFilling(true).withFilling(false).accounts();
        assertThat(after.get("app").rules()).isEqualTo("~a:* +@all (~b:* +set) &*");
        assertThat(after.get(Keyring.TRANSFER).rules()).doesNotContain("+@", "~");
    }
}
