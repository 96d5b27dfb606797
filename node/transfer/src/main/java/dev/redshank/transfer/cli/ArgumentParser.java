package dev.redshank.transfer.cli;

import java.util.List;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.MissingParameterException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses with picocli, but words the errors itself: picocli's quote the arguments, which may hold a password. */
final class ArgumentParser {
    private ArgumentParser() {}

    /** Returns the command to run, which in turn returns the exit status. */
    static IntSupplier parse(String... arguments) {
        CommandLine commandLine = new CommandLine(new RedshankCommand())
                .setExpandAtFiles(false)
                .setPosixClusteredShortOptionsAllowed(false)
                .setOverwrittenOptionsAllowed(true);
        try {
            ParseResult top = commandLine.parseArgs(arguments);
            ParseResult result = top.hasSubcommand() ? top.subcommand() : top;
            if (top.isUsageHelpRequested() || result.isUsageHelpRequested()) {
                return RedshankCommand::printUsage;
            }
            result.matchedOptions().stream()
                    .filter(option -> option.arity().max() > 0)
                    .forEach(ArgumentParser::checkValues);
            return top.hasMatchedOption("--version")
                    ? commandLine.getCommand()
                    : result.commandSpec().commandLine().getCommand();
        } catch (ParameterException e) {
            throw new UsageException(describe(e, List.of(arguments)));
        }
    }

    static String required(String option, @Nullable String value) {
        if (value == null) {
            throw new UsageException(option + " is missing");
        }
        return value;
    }

    static int positive(String option, String value) {
        if (!value.matches("[1-9]\\d{0,8}")) {
            throw new UsageException(option + " must be a whole number from 1 to 999999999");
        }
        return Integer.parseInt(value);
    }

    /** An empty value is most often an unset shell variable, and one that starts with two dashes a mistyped option. */
    private static void checkValues(OptionSpec option) {
        List<String> values = option.originalStringValues();
        if (values.stream().anyMatch(value -> value.isEmpty() || value.startsWith("--"))) {
            throw new UsageException(option.longestName() + " needs a value");
        }
        if (values.size() > 1 && !option.isMultiValue()) {
            throw new UsageException(option.longestName() + " may be given only once");
        }
    }

    private static String describe(ParameterException e, List<String> arguments) {
        CommandSpec command = e.getCommandLine().getCommandSpec();
        if (command.userObject() instanceof CheckCommand) {
            return "check takes one path, and optionally --repair";
        }
        return switch (e) {
            case UnmatchedArgumentException unmatched ->
                describeUnknown(command, unmatched.getUnmatched().getFirst());
            case MissingParameterException missing
            when missing.getMissing().getFirst() instanceof OptionSpec option ->
                option.longestName() + " needs a value";
            default ->
                command.options().stream()
                        .filter(option -> option.arity().max() == 0)
                        .map(OptionSpec::longestName)
                        .filter(name -> arguments.stream().anyMatch(argument -> argument.startsWith(name + "=")))
                        .map(name -> name + " takes no value")
                        .findFirst()
                        .orElse("cannot read the options of " + command.name());
        };
    }

    /** Repeats the argument only as far as it looks like the name of an option or a command. */
    private static String describeUnknown(CommandSpec command, String argument) {
        String name = argument.split("=", 2)[0];
        if (command.parent() == null) {
            return "unknown command" + (name.matches("[a-z0-9-]{1,40}") ? " " + name : "");
        }
        return command.name()
                + (name.matches("--[a-z0-9-]{1,40}")
                        ? " has no option " + name
                        : " takes only options, such as --from and --to");
    }
}
