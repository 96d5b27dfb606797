package dev.redshank.server.os;

import dev.redshank.config.StartupException;
import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.memory.Text;
import dev.redshank.platform.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Writes the log in Redis's format from a thread of its own, so that a slow disk or pipe never holds up the data. */
public final class LogWriter implements Log, AutoCloseable {
    private static final int MAX_QUEUED_LINES = 4096;
    private static final int MAX_MESSAGE_CHARS = 4096;
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);
    private static final Line END = new Line(0, ' ', Level.NOTHING, "");

    private record Line(long unixMs, char role, Level level, String message) {}

    private final Supplier<Level> threshold;
    private final Optional<Path> file;
    private final BlockingQueue<Line> queue = new ArrayBlockingQueue<>(MAX_QUEUED_LINES);
    private final AtomicLong dropped = new AtomicLong();
    private final Thread thread = Thread.ofPlatform().name("log").daemon().unstarted(this::drain);
    private BooleanSupplier isReplica = () -> false;

    private LogWriter(Supplier<Level> threshold, Optional<Path> file) {
        this.threshold = threshold;
        this.file = file;
    }

    public static LogWriter open(ServerSettings settings) {
        Optional<Path> file = Optional.of(settings.logFile.get())
                .filter(name -> !name.isEmpty())
                .map(settings.directory::resolve);
        LogWriter log = new LogWriter(settings.logLevel::get, file);
        try {
            log.append("");
        } catch (IOException e) {
            throw new StartupException("cannot open the log file " + file.orElseThrow() + ": " + Disk.describe(e));
        }
        log.thread.start();
        return log;
    }

    /** One line in which users' text can neither start another nor steer a terminal. */
    public static String printable(String message) {
        StringBuilder text = new StringBuilder();
        Text.truncate(message, MAX_MESSAGE_CHARS).chars().forEach(character -> {
            if (Character.isISOControl(character)) {
                text.append("\\x").append(HexFormat.of().toHexDigits((byte) character));
            } else {
                text.append((char) character);
            }
        });
        return text.toString();
    }

    public void showRole(BooleanSupplier replica) {
        isReplica = replica;
    }

    /** Logs a message that also goes to standard error, and so is needed only in a log file. */
    public void warningInFileOnly(String message) {
        file.ifPresent(_ -> warning(message));
    }

    @Override
    public void write(Level level, String message) {
        if (level.compareTo(threshold.get()) >= 0
                && !queue.offer(new Line(
                        System.currentTimeMillis(),
                        isReplica.getAsBoolean() ? 'S' : 'M',
                        level,
                        Text.truncate(message, MAX_MESSAGE_CHARS)))) {
            dropped.incrementAndGet();
        }
    }

    @Override
    public void close() {
        try {
            if (queue.offer(END, CLOSE_TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
                thread.join(CLOSE_TIMEOUT);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void drain() {
        DateTimeFormatter time = timeFormat();
        long pid = ProcessHandle.current().pid();
        try {
            // The end is known by its level, because linking a record's equals would delay start-up.
            for (Line line = queue.take(); line.level() != END.level(); line = queue.take()) {
                long lost = dropped.getAndSet(0);
                print(pid + ":" + line.role() + " "
                        + time.format(
                                LocalDateTime.ofInstant(Instant.ofEpochMilli(line.unixMs()), ZoneId.systemDefault()))
                        + " " + ".-*##".charAt(line.level().ordinal()) + " " + printable(line.message())
                        + (lost == 0 ? "" : " (" + lost + " more lines were dropped)") + "\n");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** The format has its own names for the months, since loading a locale's would delay start-up. */
    private static DateTimeFormatter timeFormat() {
        Map<Long, String> months = new HashMap<>();
        for (String name : "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ", -1)) {
            months.put(months.size() + 1L, name);
        }
        return new DateTimeFormatterBuilder()
                .appendPattern("dd ")
                .appendText(ChronoField.MONTH_OF_YEAR, months)
                .appendPattern(" yyyy HH:mm:ss.SSS")
                .toFormatter(Locale.ROOT);
    }

    private void print(String text) {
        try {
            append(text);
        } catch (IOException e) {
            System.err.print(text);
        }
    }

    /** The file is opened for each line, so that it can be rotated without telling the node. */
    private void append(String text) throws IOException {
        if (file.isPresent()) {
            Files.writeString(file.get(), text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } else {
            System.out.print(text);
        }
    }
}
