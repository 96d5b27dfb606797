package dev.redshank.command.script;

import dev.redshank.command.Feature;
import dev.redshank.command.Node;
import dev.redshank.command.table.Command;
import dev.redshank.persistence.FunctionLibraries;
import dev.redshank.persistence.rdb.CorruptDataException;
import dev.redshank.resp.ErrorReply;
import dev.redshank.resp.Request;
import java.util.List;

/** Lua scripts and functions. No command runs one yet. */
public final class Scripting implements Feature {
    public Scripting(Node node) {}

    /** Whether a script has run for so long that other clients are being told BUSY. */
    public boolean isBusy() {
        return false;
    }

    public ErrorReply busyError() {
        throw new IllegalStateException("no script is busy");
    }

    /** The flags by which a command with {@link Flag#NO_MANDATORY_KEYS} is admitted, given its script's own. */
    public int flagsOf(Command command, Request request) {
        return command.flagBits();
    }

    public FunctionLibraries libraries() {
        return new FunctionLibraries() {
            @Override
            public List<String> sources() {
                return List.of();
            }

            @Override
            public void replaceAll(List<String> sources) throws CorruptDataException {
                if (!sources.isEmpty()) {
                    throw new CorruptDataException("it holds functions, which this node cannot run");
                }
            }
        };
    }
}
