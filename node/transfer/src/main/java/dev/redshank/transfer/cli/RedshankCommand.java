package dev.redshank.transfer.cli;

import dev.redshank.config.Version;
import java.util.function.IntSupplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The top-level command, which chooses a subcommand or prints the help or the version. */
@Command(
        name = "redshank",
        subcommands = {
            BackupCommand.class,
            BackupsCommand.class,
            RestoreCommand.class,
            ImportCommand.class,
            CheckCommand.class,
            RedshankCommand.Help.class
        })
public final class RedshankCommand implements IntSupplier {
    private static final String USAGE = """
            Usage: redshank backup  --from SERVER --to FOLDER [--name NAME] [--owner ID] [--keep N]
                   redshank backups --from FOLDER
                   redshank restore --from FOLDER --to SERVER [--flush | --replace]
                   redshank restore --from FOLDER --verify-only
                   redshank import  --from FILE... --to SERVER [--flush | --replace]
                   redshank import  --from SERVER... --to SERVER [--flush] [--once | --cutover-file PATH]
                   redshank check [--repair] PATH
                   redshank --version

            SERVER is redis://[user:password@]host[:port], or rediss:// for TLS: a standalone server, or any node of a cluster.
            FOLDER is a path or s3://bucket/prefix. FILE is an RDB file or a folder of them. Repeat --from for several.

            backup   saves one RDB file per shard and a manifest in FOLDER/NAME. The default name is the time.
                     --keep N deletes all but the newest N backups there, once this one is complete. It counts and deletes
                     only those of the same --owner, or REDSHANK_BACKUP_OWNER.
            backups  lists the whole backups in the folder.
            restore  verifies a backup, or the newest one in the folder, and loads it.
            import   loads RDB files, or follows live servers until Ctrl-C cuts over. --cutover-file cuts over when that
                     file appears instead, and --once as soon as it has caught up.
            check    verifies an RDB file, an AOF file, an AOF manifest or an AOF directory. --repair removes an unfinished
                     command or transaction from the end of an AOF, and keeps a copy of what it removed.

            The target must be empty. --flush deletes its keys first; --replace keeps them, and overwrites those of the same name.
            A key of a type that Redshank lacks stops the command. --skip-unknown-types leaves such keys out, and reports them.

            For a server in --from, and likewise --to-... and REDSHANK_TO_...:
              --from-password-file PATH            or REDSHANK_FROM_PASSWORD
              --from-user NAME                     or REDSHANK_FROM_USER
              --from-cacert PATH                   the CAs to trust (PEM), in place of the system's
              --from-cert PATH --from-key PATH     a client certificate (PEM)
              --from-tls-name NAME                 the name in the servers' certificates, or "any"
            For S3, with credentials from AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or the AWS SDK's other places:
              --s3-endpoint URL                    or AWS_ENDPOINT_URL, for a server other than Amazon's
              --s3-region NAME                     or AWS_REGION
              --s3-cacert PATH                     or AWS_CA_BUNDLE: the CAs to trust (PEM)
            Also:
              --timeout SECONDS                    how long to retry while nothing moves (60)
              --json                               progress and the result as lines of JSON

            Exit status: 0 done, 1 failed or damaged, 2 wrong usage, 3 done but something was not carried over.
            """;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT)
    boolean help;

    @Option(names = {"-v", "--version"})
    boolean version;

    @Command(name = "help")
    static final class Help implements IntSupplier {
        @Override
        public int getAsInt() {
            return printUsage();
        }
    }

    RedshankCommand() {}

    /** Runs a command line, and returns the exit status. */
    public static int run(String... arguments) {
        try {
            return ArgumentParser.parse(arguments).getAsInt();
        } catch (UsageException e) {
            System.err.println("redshank: " + e.getMessage() + "\nredshank --help lists the options.");
            return ExitStatus.USAGE_ERROR;
        }
    }

    @Override
    public int getAsInt() {
        if (!version) {
            System.err.print("redshank: name a command\n\n" + USAGE);
            return ExitStatus.USAGE_ERROR;
        }
        System.out.println("redshank " + Version.REDSHANK);
        return ExitStatus.DONE;
    }

    static int printUsage() {
        System.out.print(USAGE);
        return ExitStatus.DONE;
    }
}
