package dev.redshank.transfer;

import dev.redshank.transfer.backup.Backup;
import dev.redshank.transfer.backup.Restore;
import dev.redshank.transfer.destination.FileLoad;
import dev.redshank.transfer.destination.Target;
import dev.redshank.transfer.follow.LiveImport;
import dev.redshank.transfer.net.Deployment;
import dev.redshank.transfer.net.Endpoint;
import dev.redshank.transfer.report.Failure;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.Words;
import dev.redshank.transfer.storage.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The three commands. Each checks its whole command line before it connects, and returns what to tell the user. */
final class Commands {
    private static final int DEFAULT_TIMEOUT_SECONDS = 60;

    private final Options options;
    private final Locations locations;
    private final Progress progress;
    private final Duration timeout;
    private volatile boolean signalCutsOver;
    private volatile boolean signalled;

    Commands(Options options, Progress progress) {
        this.options = options;
        this.locations = new Locations(options, System.getenv());
        this.progress = progress;
        this.timeout = Duration.ofSeconds(options.positive("timeout").orElse(DEFAULT_TIMEOUT_SECONDS));
    }

    /** Returns whether the signal was taken as the request to cut over. Any other one stops the command. */
    boolean takesSignal() {
        boolean cutsOver = signalCutsOver && !signalled && progress.status().phase() != Status.Phase.COPYING;
        signalled |= cutsOver;
        if (cutsOver) {
            progress.note("cutting over; interrupt again to stop without waiting");
        }
        return cutsOver;
    }

    String run(String command) {
        return switch (command) {
            case "backup" -> backup();
            case "restore" -> restore();
            default -> importData();
        };
    }

    private String backup() {
        Endpoint from = locations.server("from", options.required("from"));
        Optional<String> name = options.optional("name");
        if (name.filter(Backup.NAME.asMatchPredicate().negate()).isPresent()) {
            throw new UsageException("--name may have up to 253 letters, digits, dots, dashes and underscores");
        }
        Optional<Integer> keep = options.positive("keep");
        Folder to = locations.folder("to", options.required("to"));
        return new Backup(Deployment.at(from), to, name, progress).run(timeout, keep);
    }

    private String restore() {
        Folder from = locations.folder("from", options.required("from"));
        if (options.has("verify-only")) {
            Restore restore = new Restore(from, progress);
            return restore.location() + " is whole: "
                    + Words.count(restore.verify().size(), "part") + " with " + keys();
        }
        Supplier<Target> connect = target();
        Restore restore = new Restore(from, progress);
        Target target = connect.get();
        target.check();
        FileLoad.run(restore.verify(), target, progress);
        return "Restored " + keys() + " from " + restore.location() + " to " + target;
    }

    private String importData() {
        List<String> sources = locations.sources();
        if (sources.stream().allMatch(Locations::isServer)) {
            return importLive(sources);
        }
        if (sources.stream().anyMatch(Locations::isServer)) {
            throw new UsageException("--from cannot mix servers and files");
        }
        options.refuse("cutover-file", "is for a live source");
        List<Folder> folders =
                sources.stream().map(source -> locations.folder("from", source)).toList();
        Supplier<Target> connect = target();
        List<FileLoad.File> files = folders.stream().flatMap(Commands::rdbFiles).toList();
        Target target = connect.get();
        target.check();
        FileLoad.verify(files, progress);
        FileLoad.run(files, target, progress);
        return "Imported " + keys() + " from " + Words.count(files.size(), "file") + " to " + target;
    }

    private String importLive(List<String> sources) {
        options.refuse("replace", "is for files; a live import must have the target to itself");
        List<Endpoint> endpoints =
                sources.stream().map(source -> locations.server("from", source)).toList();
        Optional<Path> file = options.optional("cutover-file").map(Path::of);
        boolean once = options.has("once");
        Target target = target().get();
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

    /** Checks the options now, and connects later. */
    private Supplier<Target> target() {
        Endpoint to = locations.server("to", options.required("to"));
        if (options.has("flush")) {
            options.refuse("replace", "and --flush exclude each other");
        }
        Target.Existing existing = options.has("flush")
                ? Target.Existing.FLUSH
                : options.has("replace") ? Target.Existing.REPLACE : Target.Existing.REFUSE;
        return () -> new Target(Deployment.at(to), existing, timeout, progress);
    }

    private static Stream<FileLoad.File> rdbFiles(Folder folder) {
        List<Folder.Entry> entries = folder.listOrFail().stream()
                .filter(entry -> entry.name().isEmpty() || entry.name().matches("[^/]*\\.rdb"))
                .sorted(Comparator.comparing(Folder.Entry::name))
                .toList();
        if (entries.isEmpty()) {
            throw new Failure(folder.locate("") + " is neither a file nor a folder with .rdb files");
        }
        return entries.stream().map(entry -> new FileLoad.File(folder, entry.name(), entry.bytes()));
    }

    private String keys() {
        return Words.count(progress.status().keys(), "key");
    }
}
