package dev.redshank.feature.acl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import dev.redshank.rig.RigNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserFilesTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void savedUsersSurviveARestart() {
        RigNode node = startWith("# a comment\n\nuser u on >p ~a +get\n");
        node.client().run("ACL SETUSER v on nopass (+set ~b &c)", "ACL SAVE");
        List<Object> users = node.client().list("ACL LIST");
        assertThat(node.restart().client().list("ACL LIST")).hasSize(3).isEqualTo(users);
        assertThat(node.read("users.acl")).doesNotContain(">p");
    }

    @Test
    void loadReplacesTheUsersAndClosesTheConnectionsOfThoseThatAreGone() {
        RigNode node = startWith("user kept on nopass +ping\nuser gone on nopass\n");
        RigClient kept = node.connect().run("AUTH kept x");
        RigClient gone = node.connect().run("AUTH gone x");
        node.write("users.acl", "user kept on nopass +echo\n").client().run("ACL LOAD");
        gone.awaitClosed();
        assertThat(kept.error("PING")).startsWith("NOPERM");
        assertThat(kept.call("ECHO x")).isEqualTo("x");
    }

    @Test
    void loadWorksInsideATransaction() {
        RigNode node = startWith("").write("users.acl", "user u\n");
        assertThat(node.client().run("MULTI", "ACL LOAD", "ACL USERS").list("EXEC"))
                .containsExactly("OK", List.of("default", "u"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "usr u | should start with user keyword",
                "user | Usernames must have",
                "user a | Duplicate user 'a' found",
                "user u on <hunter2 | rule 2: The password you are trying to remove"
            })
    void aBadFileIsRefusedWholeWithItsLineNumberAndWithoutItsRules(String line, String reason) {
        RigNode node = startWith("").write("users.acl", "user a\n" + line + "\n");
        assertThat(node.client().error("ACL LOAD"))
                .contains("users.acl:2: " + reason)
                .doesNotContain("hunter2");
        assertThat(node.client().list("ACL USERS")).containsExactly("default");
        assertThatThrownBy(node::restart).hasMessageContaining("users.acl:2: " + reason);
    }

    @Test
    void aFailingDiskIsReportedAndChangesNothing() {
        RigNode node = startWith("user u\n");
        node.setDisk(RigNode.DiskState.FULL);
        assertThat(node.client().error("ACL SAVE")).contains("error trying to save the ACLs", "No space left");
        assertThat(node.client().error("ACL LOAD")).contains("Error loading ACLs");
        assertThat(node.read("users.acl")).isEqualTo("user u\n");
    }

    @Test
    void aUserThatWouldNotBeReadBackIsNotSaved() {
        RigNode node = startWith("");
        node.client().run("ACL SETUSER u '(~a) +get)'");
        assertThat(node.client().error("ACL SAVE")).contains("user 'u' cannot be saved");
    }

    @Test
    void aMissingFileOrUsersInBothPlacesStopTheStart() {
        assertThatThrownBy(() -> rig.start("aclfile users.acl")).hasMessageContaining("cannot read the ACL file");
        assertThatThrownBy(() -> rig.start("aclfile users.acl", "user u")).hasMessageContaining("not in both");
    }

    @Test
    void withoutAFileUsersAreRewrittenIntoTheConfigFile() {
        RigNode node = rig.start("user u on >p +ping");
        assertThat(node.client().error("ACL SAVE")).contains("not configured to use an ACL file");
        node.client().run("ACL SETUSER v on >q (+get ~a)", "CONFIG REWRITE");
        assertThat(node.read(RigNode.CONFIG_FILE)).doesNotContain("user default");
        assertThat(node.restart().client().run("AUTH v q").call("GET a")).isNull();
    }

    private RigNode startWith(String users) {
        return rig.create("aclfile users.acl").write("users.acl", users).start();
    }
}
