package dev.redshank.transfer.cli;

import dev.redshank.transfer.backup.Backup;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.storage.Folder;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code redshank backup}. */
@Command(name = "backup")
final class BackupCommand extends TransferCommand {
    @Mixin
    final SourceOptions source = new SourceOptions();

    @Mixin
    final StorageOptions storage = new StorageOptions();

    @Option(names = "--from")
    @Nullable
    String from;

    @Option(names = "--to")
    @Nullable
    String to;

    @Option(names = "--name")
    @Nullable
    String name;

    @Option(names = "--keep")
    @Nullable
    String keep;

    @Option(names = "--owner")
    String owner = System.getenv().getOrDefault("REDSHANK_BACKUP_OWNER", "");

    @Override
    String transfer(Duration timeout, Progress progress) {
        ServerConnector server = source.endpoint(ArgumentParser.required("--from", from));
        if (name != null && !Backup.NAME.matcher(name).matches()) {
            throw new UsageException("--name may have up to 253 letters, digits, dots, dashes and underscores");
        }
        if (!owner.isEmpty() && !Backup.NAME.matcher(owner).matches()) {
            throw new UsageException("--owner may have up to 253 letters, digits, dots, dashes and underscores");
        }
        Optional<Integer> count = Optional.ofNullable(keep).map(text -> ArgumentParser.positive("--keep", text));
        Folder folder = storage.folder("--to", ArgumentParser.required("--to", to), timeout, progress);
        return new Backup(Deployment.at(server), folder, Optional.ofNullable(name), owner, progress)
                .run(timeout, count);
    }
}
