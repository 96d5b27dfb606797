package dev.redshank.transfer;

import dev.redshank.transfer.cli.RedshankCommand;

/** The entry point of {@code redshank}. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        System.exit(RedshankCommand.run(arguments));
    }
}
