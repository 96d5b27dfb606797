package dev.redshank.feature.acl.rules;

import static dev.redshank.rig.Transcript.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AclRulesTest {
    @AutoClose
    private final Rig rig = new Rig();

    @Test
    void aNewUserIsOffAndMayDoNothing() {
        play(rig.start(), """
                ACL SETUSER u
                ACL GETUSER u -> [flags, [off...], passwords, [], commands, "-@all", keys, "", channels, "", selectors, []]
                ACL GETUSER nobody -> nil
                """);
    }

    @Test
    void rulesAreDescribedAsTheyWereLastGiven() {
        play(rig.start(), """
                ACL SETUSER u on nopass ~a:* %R~b %W~c &news +@read -get +config|get
                ACL GETUSER u -> [flags, [on, nopass..."-@all +@read -get +config|get", keys, "~a:* %R~b %W~c", channels, "&news"...
                ACL SETUSER u %W~b +config allchannels
                ACL GETUSER u -> ..."-@all +@read -get +config", keys, "~a:* ~b %W~c", channels, "&*"...
                ACL SETUSER u allkeys resetchannels allcommands -@admin
                ACL GETUSER u -> ...commands, "+@all -@admin", keys, "~*", channels, "", selectors, []]
                ACL SETUSER u +get -@read +get +ping -@read
                ACL GETUSER u -> ...commands, "+@all -@admin +get +ping -@read", keys...
                ACL SETUSER u resetkeys nocommands off resetpass skip-sanitize-payload ""
                ACL LIST -> ["user default on nopass ...~* &* +@all", "user u off skip-sanitize-payload resetchannels -@all"]
                """);
    }

    @Test
    void selectorsAreKeptUntilTheyAreCleared() {
        play(rig.start(), """
                ACL SETUSER u (+get ~a) "(+set ~b &c)"
                ACL GETUSER u -> ...[[commands, "-@all +get", keys, "~a", channels, ""], [commands, "-@all +set", keys, "~b", channels, "&c"]]]
                ACL LIST -> ...-@all (~a resetchannels -@all +get) (~b resetchannels &c -@all +set)"]
                ACL SETUSER u clearselectors
                ACL GETUSER u -> ...selectors, []]
                ACL SETUSER u on >p ~* +@all (+get) reset
                ACL GETUSER u -> [flags, [off...], passwords, [], commands, "-@all", keys, "", channels, "", selectors, []]
                """);
    }

    @Test
    void passwordsAreKeptAsHashes() {
        play(rig.start(), """
                ACL SETUSER u on >abc >other <other
                ACL GETUSER u -> ...passwords, [ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad], ...
                ACL SETUSER u !ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad
                AUTH u abc -> (error) WRONGPASS ...
                ACL SETUSER u #ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad
                AUTH u abc -> OK
                """);
    }

    @Test
    void aBadRuleIsNamedAndChangesNothing() {
        play(rig.start(), """
                ACL SETUSER u on bogus -> (error) ERR Error in ACL SETUSER modifier 'bogus': Syntax error
                ACL SETUSER u +nope -> (error) ERR Error in ACL SETUSER modifier '+nope': Unknown command or category name in ACL
                ACL SETUSER u +@nope -> (error) ERR ...: Unknown command or category name in ACL
                ACL SETUSER u +config|nope -> (error) ERR ...: Unknown command or category name in ACL
                ACL SETUSER u -select|0 -> (error) ERR ...: Unknown command or category name in ACL
                ACL SETUSER u +config|get|x -> (error) ERR ...: Allowing first-arg of a subcommand is not supported
                ACL SETUSER u +select| -> (error) ERR ...: Syntax error
                ACL SETUSER u %X~a -> (error) ERR ...: Syntax error
                ACL SETUSER u "~a b" -> (error) ERR ...: Syntax error
                ACL SETUSER u "&a b" -> (error) ERR ...: Syntax error
                ACL SETUSER u ~* ~a -> (error) ERR ...: Adding a pattern after the * pattern (or the 'allkeys' flag) is not valid...
                ACL SETUSER u &* &a -> (error) ERR ...: Adding a pattern after the * pattern (or the 'allchannels' flag) is not valid...
                ACL SETUSER u #abc -> (error) ERR ...: The password hash must be exactly 64 characters and contain only lowercase...
                ACL SETUSER u <abc -> (error) ERR ...: The password you are trying to remove from the user does not exist
                ACL SETUSER u (+get ~a -> (error) ERR Unmatched parenthesis in acl selector starting at '(+get'.
                ACL SETUSER u (on) -> (error) ERR Error in ACL SETUSER modifier '(on)': Syntax error
                ACL SETUSER "a b" -> (error) ERR Usernames can't contain spaces or null characters
                ACL SETUSER "a\\x00" -> (error) ERR Usernames can't contain spaces or null characters
                ACL USERS -> [default]
                """);
    }

    @Test
    void aclPubsubDefaultGivesNewUsersEveryChannel() {
        play(rig.start("acl-pubsub-default allchannels"), """
                ACL SETUSER u
                ACL GETUSER u -> ...channels, "&*", selectors, []]
                """);
    }

    @Test
    void namesRulesAndSelectorsHaveLimits() {
        RigClient client = rig.start().client();
        assertThat(client.error("ACL SETUSER " + "n".repeat(1025))).contains("from 1 to 1024 bytes");
        assertThat(client.error("ACL SETUSER u" + " (+get)".repeat(1025))).contains("at most 1024 selectors");
        assertThat(client.error("ACL SETUSER u ~" + "k".repeat(1 << 20))).contains("longer than 1048576 bytes");
    }
}
