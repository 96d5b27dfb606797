package dev.redshank.commands.hyperloglog;

/** Sees a sketch's registers in order, as runs that hold one value. */
@FunctionalInterface
interface RunVisitor {
    void visit(int firstRegister, int length, int value);
}
