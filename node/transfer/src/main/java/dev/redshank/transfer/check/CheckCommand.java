package dev.redshank.transfer.check;

import dev.redshank.config.Version;
import java.nio.file.Path;
import java.util.List;

/** The entry point of {@code redshank}, the tool for people. */
public final class CheckCommand {
    private static final int USAGE_ERROR = 2;

    /** The launcher gives backup, restore and import to the transfer module, whose jars the server does not load. */
    public static final String USAGE = """
            Usage: redshank backup  --from SERVER --to FOLDER [--name NAME] [--keep N]
                   redshank restore --from FOLDER --to SERVER [--flush | --replace]
                   redshank restore --from FOLDER --verify-only
                   redshank import  --from FILE... --to SERVER [--flush | --replace]
                   redshank import  --from SERVER... --to SERVER [--flush] [--once | --cutover-file PATH]
                   redshank check [--repair] PATH
                   redshank --version

            SERVER is redis://[user:password@]host[:port], or rediss:// for TLS: a standalone server, or any node of a cluster.
            FOLDER is a path or s3://bucket/prefix. FILE is an RDB file or a folder of them. Repeat --from for several.

            backup   saves one RDB file per shard and a manifest in FOLDER/NAME. The default name is the time.
                     --keep N deletes all but the newest N backups there, once this one is complete.
            restore  verifies a backup, or the newest one in the folder, and loads it.
            import   loads RDB files, or follows live servers until Ctrl-C cuts over. --cutover-file cuts over when that
                     file appears instead, and --once as soon as it has caught up.
            check    verifies an RDB file, an AOF file, an AOF manifest or an AOF directory. --repair removes an unfinished
                     command or transaction from the end of an AOF, and keeps a copy of what it removed.

            The target must be empty. --flush deletes its keys first; --replace keeps them, and overwrites those of the same name.

            For a server in --from, and likewise --to-... and REDSHANK_TO_...:
              --from-password-file PATH            or REDSHANK_FROM_PASSWORD
              --from-user NAME                     or REDSHANK_FROM_USER
              --from-cacert PATH                   the CAs to trust (PEM), in place of the system's
              --from-cert PATH --from-key PATH     a client certificate (PEM)
              --from-tls-name NAME                 the name in the servers' certificates, or "any"
            For S3, with credentials from AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or the AWS SDK's other places:
              --s3-endpoint URL                    or AWS_ENDPOINT_URL, for a server other than Amazon's
              --s3-region NAME                     or AWS_REGION
            Also:
              --timeout SECONDS                    how long to retry while nothing moves (60)
              --json                               progress and the result as lines of JSON

            Exit status: 0 done, 1 failed or damaged, 2 wrong usage, 3 done but something was not carried over.
            """;

    private CheckCommand() {}

    public static void main(String[] arguments) {
        System.exit(run(List.of(arguments)));
    }

    private static int run(List<String> arguments) {
        switch (arguments.isEmpty() ? "" : arguments.getFirst()) {
            case "-v", "--version" -> System.out.println("redshank " + Version.REDSHANK);
            case "-h", "--help", "help" -> System.out.print(USAGE);
            case "check" -> {
                return check(arguments.subList(1, arguments.size()));
            }
            default -> {
                return refuse(arguments.isEmpty() ? "name a command" : "unknown command " + arguments.getFirst());
            }
        }
        return 0;
    }

    private static int check(List<String> arguments) {
        List<String> paths = arguments.stream()
                .filter(argument -> !argument.equals("--repair"))
                .toList();
        if (paths.size() != 1 || paths.getFirst().startsWith("--")) {
            return refuse("check takes one path, and optionally --repair");
        }
        return new FileCheck(arguments.contains("--repair"), System.out).check(Path.of(paths.getFirst())) ? 0 : 1;
    }

    private static int refuse(String cause) {
        System.err.print("redshank: " + cause + "\n\n" + USAGE);
        return USAGE_ERROR;
    }
}
