package dev.redshank.transfer.cli;

import dev.redshank.transfer.check.FileCheck;
import java.nio.file.Path;
import java.util.function.IntSupplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code redshank check}. */
@Command(name = "check")
final class CheckCommand implements IntSupplier {
    @Option(names = "--repair", arity = "0")
    boolean repair;

    @Parameters
    String path = "";

    @Override
    public int getAsInt() {
        return new FileCheck(repair, System.out).check(Path.of(path)) ? ExitStatus.DONE : ExitStatus.FAILED;
    }
}
