package dev.redshank.transfer.cli;

import dev.redshank.transfer.backup.BackupCatalog;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.storage.Folder;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code redshank backups}. */
@Command(name = "backups")
final class BackupsCommand extends TransferCommand {
    @Mixin
    final StorageOptions storage = new StorageOptions();

    @Option(names = "--from")
    @Nullable
    String from;

    @Override
    String transfer(Duration timeout, Progress progress) {
        Folder folder = storage.folder("--from", ArgumentParser.required("--from", from), timeout, progress);
        List<Status.Listed> backups = BackupCatalog.list(folder, Integer.MAX_VALUE, progress);
        progress.setBackups(backups);
        for (Status.Listed backup : json ? List.<Status.Listed>of() : backups) {
            System.out.println(MessageText.line(String.join(
                            "  ",
                            backup.name(),
                            backup.time(),
                            MessageText.count(backup.keys(), "key"),
                            MessageText.size(backup.bytes()),
                            backup.owner())
                    .strip()));
        }
        return MessageText.count(backups.size(), "whole backup") + " in " + folder.locate("");
    }
}
