package dev.redshank.e2e.kubernetes;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** A certificate authority, run with openssl. */
record Authority(Path directory, String name) {
    record Issued(String certificate, String key, String serial) {}

    static Authority create(Path directory, String name) {
        Authority authority = new Authority(directory, name);
        authority.shell(
                "openssl ecparam -genkey -noout -name prime256v1 -out $1.key; openssl req -x509 -key $1.key -subj /CN=$1 -out $1.crt",
                "");
        return authority;
    }

    String certificate() {
        return shell("cat $1.crt", "") + "\n";
    }

    /** With an RSA key in PKCS #1, as cert-manager writes by default. */
    Issued issue(List<String> hostnames, int days) {
        String names = hostnames.stream()
                .map(host -> (host.matches("[0-9.]+") ? "IP:" : "DNS:") + host)
                .collect(Collectors.joining(","));
        String serial = shell("""
                openssl genrsa -traditional -out tls.key 2048
                echo "subjectAltName=$2" > names
                openssl req -new -key tls.key -subj /CN=node | openssl x509 -req -CA $1.crt -CAkey $1.key -days %d -extfile names -out tls.crt
                openssl x509 -in tls.crt -noout -serial | cut -d= -f2""".formatted(days), names);
        return new Issued(shell("cat tls.crt", ""), shell("cat tls.key", ""), serial);
    }

    private String shell(String script, String argument) {
        return Program.output("sh", "-ec", "cd \"$0\"; " + script, directory.toString(), name, argument);
    }
}
