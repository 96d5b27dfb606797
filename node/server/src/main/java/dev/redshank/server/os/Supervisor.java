package dev.redshank.server.os;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.redshank.engine.ServerSettings;
import dev.redshank.log.Log;
import dev.redshank.memory.CFunction;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;

/** Tells systemd or Upstart how the process is doing, as the directive supervised asks. Both exist only on Linux. */
public record Supervisor(ServerSettings.Supervision kind, Log log) {
    private static final short AF_UNIX = 1;
    private static final int SOCK_DGRAM = 2;
    private static final int SIGSTOP = 19;

    public void ready() {
        if (kind == ServerSettings.Supervision.UPSTART) {
            // Upstart takes a stop as the sign of readiness, and lets the process go on.
            CFunction.named("raise").forInt(SIGSTOP, 0, 0);
        }
        tell("STATUS=Ready to accept connections\nREADY=1");
    }

    /** Sends lines of systemd's notification protocol. */
    public void tell(String state) {
        if (kind != ServerSettings.Supervision.SYSTEMD) {
            return;
        }
        // A leading @ stands for the zero byte of an abstract address.
        byte[] path = System.getenv("NOTIFY_SOCKET").replaceFirst("^@", "\0").getBytes(UTF_8);
        int socket = CFunction.named("socket").forInt(AF_UNIX, SOCK_DGRAM, 0);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment address = arena.allocate(Short.BYTES + (long) path.length, Short.BYTES);
            address.asByteBuffer()
                    .order(ByteOrder.nativeOrder())
                    .putShort(AF_UNIX)
                    .put(path);
            MemorySegment message = arena.allocateFrom(state + "\n");
            if (CFunction.named("connect").forInt(socket, address.address(), address.byteSize()) < 0
                    || CFunction.named("write").forInt(socket, message.address(), message.byteSize() - 1) < 0) {
                log.warning("Cannot notify systemd at NOTIFY_SOCKET");
            }
        } finally {
            CFunction.named("close").forInt(socket, 0, 0);
        }
    }
}
