package dev.redshank.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.redshank.resp.Resp;
import dev.redshank.rig.Rig;
import dev.redshank.rig.RigClient;
import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class HotPathTest {
    private static final int PAIRS = 1000;
    private static final int BATCHES = 20;

    @AutoClose
    private final Rig rig = new Rig();

    /** The tests run without the optimising compiler, so no allocation is hidden by escape analysis. */
    @Test
    void getAndSetAllocateNothingOnTheHeap() {
        RigClient client = rig.create().withSlabs().start().connect();
        ByteArrayOutputStream requests = new ByteArrayOutputStream();
        for (int i = 0; i < PAIRS; i++) {
            requests.writeBytes(Resp.command("SET", "key" + i, "v".repeat(32), "EX", "1000"));
            requests.writeBytes(Resp.command("GET", "key" + i));
        }
        byte[] batch = requests.toByteArray();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        exchange(client, batch);

        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < BATCHES; i++) {
            exchange(client, batch);
        }
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;

        // The smallest object has 16 bytes, so under 4 a command leaves room only for what a whole turn needs.
        assertThat(allocated).isLessThan(4L * 2 * PAIRS * BATCHES);
    }

    private void exchange(RigClient client, byte[] batch) {
        client.sendBytes(batch);
        rig.await("every reply", () -> client.unreadBytes() == PAIRS * ("+OK\r\n$32\r\n\r\n".length() + 32));
        client.dropUnread();
    }
}
