package dev.redshank.transfer.cli;

import dev.redshank.transfer.destination.FileLoad;
import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.follow.LiveImport;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.ServerConnector;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import dev.redshank.transfer.storage.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code redshank import}, from RDB files or from live servers. */
@Command(name = "import")
final class ImportCommand extends TransferCommand {
    @Mixin
    final SourceOptions source = new SourceOptions();

    @Mixin
    final StorageOptions storage = new StorageOptions();

    @Mixin
    final TargetOptions to = new TargetOptions();

    @Option(names = "--from")
    List<String> from = new ArrayList<>();

    @Option(names = "--once", arity = "0")
    boolean once;

    @Option(names = "--cutover-file")
    @Nullable
    String cutoverFile;

    private volatile boolean signalCutsOver;
    private volatile boolean signalled;

    /** The first signal after the initial copy asks a live import to cut over. */
    @Override
    boolean handleSignal(Progress progress) {
        boolean cutsOver = signalCutsOver && !signalled && progress.status().phase() != Status.Phase.COPYING;
        if (cutsOver) {
            signalled = true;
            progress.note("cutting over; interrupt again to stop without waiting");
        }
        return cutsOver;
    }

    @Override
    String transfer(Duration timeout, Progress progress) {
        if (from.isEmpty()) {
            throw new UsageException("--from is missing");
        }
        // One value may list several servers, with commas.
        List<String> sources = from.stream()
                .flatMap(value -> Stream.of(value.split(",(?=rediss?://)", -1)))
                .toList();
        if (sources.stream().allMatch(ServerOptions::isServer)) {
            return importLive(sources, timeout, progress);
        }
        if (sources.stream().anyMatch(ServerOptions::isServer)) {
            throw new UsageException("--from cannot mix servers and files");
        }
        return importFiles(sources, timeout, progress);
    }

    private String importFiles(List<String> sources, Duration timeout, Progress progress) {
        if (cutoverFile != null) {
            throw new UsageException("--cutover-file is for a live source");
        }
        List<Folder> folders = sources.stream()
                .map(location -> storage.folder("--from", location, timeout, progress))
                .toList();
        Supplier<Target> connect = to.connector(timeout, progress);
        List<FileLoad.File> files =
                folders.stream().flatMap(ImportCommand::rdbFiles).toList();
        Target target = connect.get();
        target.check();
        FileLoad.verify(files, progress);
        FileLoad.run(files, target, progress);
        return "Imported " + keyCount(progress) + " from " + MessageText.count(files.size(), "file") + " to " + target;
    }

    private String importLive(List<String> sources, Duration timeout, Progress progress) {
        if (to.replace) {
            throw new UsageException("--replace is for files; a live import must have the target to itself");
        }
        List<ServerConnector> endpoints = sources.stream().map(source::endpoint).toList();
        Optional<Path> file = Optional.ofNullable(cutoverFile).map(Path::of);
        Target target = to.connector(timeout, progress).get();
        LiveImport live = new LiveImport(
                endpoints.stream().map(Deployment::at).toList(),
                target,
                once,
                () -> signalled || file.filter(Files::exists).isPresent(),
                progress);
        if (!once) {
            progress.note("to cut over, stop the source's writers and "
                    + file.map(path -> "create " + path).orElse("press Ctrl-C"));
        }
        signalCutsOver = !once && file.isEmpty();
        live.run();
        return once
                ? "Copied the source to " + target + "; later writes to the source are not there"
                : "Cut over: " + target + " no longer follows the source, and clients can write to it";
    }

    private static Stream<FileLoad.File> rdbFiles(Folder folder) {
        List<Folder.Entry> entries = folder.listOrFail().stream()
                .filter(entry -> entry.name().isEmpty() || entry.name().matches("[^/]*\\.rdb"))
                .sorted(Comparator.comparing(Folder.Entry::name))
                .toList();
        if (entries.isEmpty()) {
            throw new TransferException(folder.locate("") + " is neither a file nor a folder with .rdb files");
        }
        return entries.stream().map(entry -> new FileLoad.File(folder, entry.name(), entry.bytes()));
    }
}
