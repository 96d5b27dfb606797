package dev.redshank.e2e.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Server;
import dev.redshank.e2e.support.Servers;
import dev.redshank.e2e.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AclFilesIT {
    @RegisterExtension
    static final Servers SERVERS = new Servers();

    @Test
    void theAclFileLoadsWholeOrNotAtAllAndRedisReadsWhatIsSaved() throws IOException {
        Server node = SERVERS.create(Product.REDSHANK, "--aclfile", "users.acl", "--requirepass", "root");
        Path file = node.directory().resolve("users.acl");
        Files.writeString(file, "user app on >old ~app:* +@all\nuser gone on nopass +@all\n");
        Wire admin = node.start().connect();
        assertThat(admin.run("PING")).startsWith("-NOAUTH");
        admin.run("AUTH root");
        Wire app = node.connect();
        Wire gone = node.connect();
        app.run("AUTH app old");
        gone.run("AUTH gone any");

        Files.writeString(file, "user app on >new\n\nuser broken on hunter2\n");
        assertThat(admin.run("ACL LOAD"))
                .startsWith("-ERR users.acl:3: rule 2: Syntax error")
                .doesNotContain("hunter2");
        assertThat(node.call("AUTH", "app", "old")).hasToString("+OK");

        Files.writeString(file, "user app on >new +get (+set %W~log:*)\n");
        assertThat(admin.run("ACL LOAD")).isEqualTo("+OK");
        assertThat(gone.readUntilClosed()).isEmpty();
        assertThat(app.run("GET app:1")).startsWith("-NOPERM");
        assertThat(app.run("SET log:1 x")).isEqualTo("+OK");

        assertThat(admin.run("ACL SAVE")).isEqualTo("+OK");
        Wire redis = SERVERS.start(Product.REDIS, "--aclfile", file.toString()).connect();
        assertThat(redis.run("AUTH app new")).isEqualTo("+OK");
        assertThat(redis.run("SET log:1 x")).isEqualTo("+OK");

        String saved = Files.readString(file);
        admin.call("ACL", "SETUSER", "odd", "(~a) +get)");
        assertThat(admin.run("ACL SAVE")).contains("cannot be saved");
        Files.delete(file);
        assertThat(admin.run("ACL LOAD")).contains("No such file");
        assertThat(saved).contains("user default on").doesNotContain(">");
    }

    @Test
    void usersSurviveConfigRewrite() throws IOException {
        Server node = SERVERS.create(Product.REDSHANK);
        Path file = node.directory().resolve("node.conf");
        Files.writeString(file, "user app on >hunter2 +get (+set ~a)\n");
        Wire admin = node.withArguments(file.toString()).start().connect();
        admin.run("CONFIG SET acl-pubsub-default allchannels requirepass root");
        admin.call("ACL", "SETUSER", "odd", "~\"'\u00ff", "(~a) +get)");
        List<String> users = admin.call("ACL", "LIST").texts();
        assertThat(users.getLast()).contains("&*");
        assertThat(admin.run("CONFIG REWRITE")).isEqualTo("+OK");
        assertThat(Files.readString(file)).doesNotContain("hunter2", "user default");
        node.terminate();

        Wire again = node.start().connect();
        assertThat(again.run("AUTH root")).isEqualTo("+OK");
        assertThat(again.call("ACL", "LIST").texts()).isEqualTo(users);
    }

    @Test
    void aBadUserLineStopsTheStartWithoutShowingItsPassword() {
        Server node = SERVERS.create(Product.REDSHANK, "--user", "app", "on", "<hunter2")
                .launch();
        assertThat(node.awaitExit()).isOne();
        assertThat(node.log())
                .contains("rule 2: The password you are trying to remove")
                .doesNotContain("hunter2");
    }
}
