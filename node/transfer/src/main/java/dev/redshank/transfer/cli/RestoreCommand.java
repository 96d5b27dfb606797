package dev.redshank.transfer.cli;

import dev.redshank.transfer.backup.Restore;
import dev.redshank.transfer.destination.FileLoad;
import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.storage.Folder;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code redshank restore}. */
@Command(name = "restore")
final class RestoreCommand extends TransferCommand {
    @Mixin
    final StorageOptions storage = new StorageOptions();

    @Mixin
    final TargetOptions to = new TargetOptions();

    @Option(names = "--from")
    @Nullable
    String from;

    @Option(names = "--verify-only", arity = "0")
    boolean verifyOnly;

    @Override
    String transfer(Duration timeout, Progress progress) {
        Folder folder = storage.folder("--from", ArgumentParser.required("--from", from), timeout, progress);
        if (verifyOnly) {
            Restore restore = new Restore(folder, progress);
            return restore.location() + " is whole: "
                    + MessageText.count(restore.verify().size(), "part") + " with " + keyCount(progress);
        }
        Supplier<Target> connect = to.connector(timeout, progress);
        Restore restore = new Restore(folder, progress);
        Target target = connect.get();
        target.check();
        FileLoad.run(restore.verify(), target, progress);
        return "Restored " + keyCount(progress) + " from " + restore.location() + " to " + target;
    }
}
