package dev.redshank.transfer;

import dev.redshank.log.StackTraces;
import dev.redshank.os.Signals;
import dev.redshank.transfer.check.CheckCommand;
import dev.redshank.transfer.report.Display;
import dev.redshank.transfer.report.Failure;
import dev.redshank.transfer.report.Progress;
import dev.redshank.transfer.report.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The entry point of {@code redshank backup}, {@code restore} and {@code import}. */
public final class Main {
    private static final int FAILED = 1;
    private static final int USAGE_ERROR = 2;
    private static final int NOT_ALL_CARRIED_OVER = 3;

    /** How long an interrupted command has to tidy up. */
    private static final Duration GRACE = Duration.ofSeconds(10);

    private Main() {}

    public static void main(String[] arguments) {
        List<String> words = List.of(arguments);
        if (words.isEmpty() || !List.of("backup", "restore", "import").contains(words.getFirst())) {
            CheckCommand.main(arguments);
        }
        if (words.contains("--help") || words.contains("-h")) {
            System.out.print(CheckCommand.USAGE);
            return;
        }
        try {
            String command = words.isEmpty() ? "" : words.getFirst();
            System.exit(run(command, new Options(command, words.stream().skip(1).toList())));
        } catch (UsageException e) {
            System.err.println("redshank: " + e.getMessage() + "\nredshank --help lists the options.");
            System.exit(USAGE_ERROR);
        }
    }

    private static int run(String command, Options options) {
        Display display = new Display(options.has("json"));
        Progress progress = new Progress(display::note);
        Commands commands = new Commands(options, progress);
        for (String signal : List.of("INT", "TERM")) {
            Signals.handle(signal, () -> {
                if (!commands.takesSignal()) {
                    interrupt(progress, display);
                }
            });
        }
        display.watch(progress);
        try {
            progress.enter(Status.Phase.COMPLETED, commands.run(command));
        } catch (UsageException e) {
            throw e;
        } catch (Failure e) {
            progress.enter(Status.Phase.FAILED, Failure.describe(e));
        } catch (RuntimeException e) {
            display.note(StackTraces.describe(e));
            progress.enter(Status.Phase.FAILED, "internal error: " + e);
        }
        Status status = progress.status();
        display.end(status);
        if (status.phase() == Status.Phase.FAILED) {
            return FAILED;
        }
        return status.problems().isEmpty() ? 0 : NOT_ALL_CARRIED_OVER;
    }

    private static void interrupt(Progress progress, Display display) {
        progress.cancel();
        LockSupport.parkNanos(GRACE.toNanos());
        progress.enter(Status.Phase.FAILED, "interrupted before it had finished");
        display.end(progress.status());
        System.exit(FAILED);
    }
}
