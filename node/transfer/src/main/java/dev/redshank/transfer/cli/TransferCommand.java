package dev.redshank.transfer.cli;

import dev.redshank.log.StackTraces;
import dev.redshank.os.Signals;
import dev.redshank.transfer.report.Display;
import dev.redshank.transfer.report.MessageText;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import dev.redshank.transfer.report.TransferException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import picocli.CommandLine.Option;

/** What backup, restore and import share: the progress display, signals and the exit status. */
abstract sealed class TransferCommand implements IntSupplier
        permits BackupCommand, BackupsCommand, RestoreCommand, ImportCommand {
    /** How long an interrupted command has to clean up. */
    private static final Duration GRACE = Duration.ofSeconds(10);

    @Option(names = "--json", arity = "0")
    boolean json;

    @Option(names = "--timeout")
    String timeoutSeconds = "60";

    /** Checks the whole command line before it connects, does the work, and returns a message for the user. */
    abstract String transfer(Duration timeout, Progress progress);

    /** Returns whether the command has its own use for a SIGINT or SIGTERM. Otherwise the signal stops it. */
    boolean handleSignal(Progress progress) {
        return false;
    }

    @Override
    public final int getAsInt() {
        Duration timeout = Duration.ofSeconds(ArgumentParser.positive("--timeout", timeoutSeconds));
        Display display = new Display(json);
        Progress progress = new Progress(display::note);
        for (String signal : List.of("INT", "TERM")) {
            Signals.handle(signal, () -> {
                if (!handleSignal(progress)) {
                    interrupt(progress, display);
                }
            });
        }
        display.watch(progress);
        try {
            progress.enter(Status.Phase.COMPLETED, transfer(timeout, progress));
        } catch (UsageException e) {
            throw e;
        } catch (TransferException e) {
            progress.enter(Status.Phase.FAILED, TransferException.describe(e));
        } catch (RuntimeException e) {
            display.note(StackTraces.describe(e));
            progress.enter(Status.Phase.FAILED, "internal error: " + e);
        }
        Status status = progress.status();
        display.end(status);
        if (status.phase() == Status.Phase.FAILED) {
            return ExitStatus.FAILED;
        }
        return status.problems().isEmpty() ? ExitStatus.DONE : ExitStatus.NOT_ALL_CARRIED_OVER;
    }

    static String keyCount(Progress progress) {
        return MessageText.count(progress.status().keys(), "key");
    }

    private static void interrupt(Progress progress, Display display) {
        progress.cancel();
        LockSupport.parkNanos(GRACE.toNanos());
        progress.enter(Status.Phase.FAILED, "interrupted before it had finished");
        display.end(progress.status());
        System.exit(ExitStatus.FAILED);
    }
}
