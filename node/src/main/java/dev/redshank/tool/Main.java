package dev.redshank.tool;

import dev.redshank.config.Version;
import java.nio.file.Path;
import java.util.List;

/** The entry point of {@code redshank}, the tool for people. */
public final class Main {
    private static final int USAGE_ERROR = 2;
    private static final String USAGE = """
            Usage: redshank check [--repair] PATH
                   redshank --version

            check verifies an RDB file, an AOF file, an AOF manifest or an AOF directory, and exits with 1 if it is damaged.
            --repair removes an unfinished command or transaction from the end of an AOF, and keeps a copy of what it removed.
            """;

    private Main() {}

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
            case "backup", "restore", "import" -> {
                return refuse(arguments.getFirst() + " is not implemented");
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
